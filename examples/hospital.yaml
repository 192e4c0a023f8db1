# Demand for beds in a winter wave, with lengths of stay. The numbers are invented.
model:
  compartments: {S: 499800, E: 100, I: 100, R: 0, Ward: 0, ICU: 0, Dead: 0}
  parameters: {R0: 1.5, admitted: 0.012, stay: 7, beds: 480}
  flows:
    infection: S -> E @ R0 / 4 * S * I / 500000
    onset: E -> I after 2
    recovery: I -> R @ (1 - admitted) * I / 4
    admission: I -> Ward @ admitted * I / 4
    # A patient goes home after their stay, unless they are moved to intensive care first.
    discharge: Ward -> R after gamma(3, stay / 3)
    worsening: Ward -> ICU @ 0.02 * Ward
    step_down: ICU -> Ward after lognormal(log(8), 0.5)
    death: ICU -> Dead @ 0.03 * ICU
  noise: {infection: 0.1}
engine: binomial
binomial: {step: 0.25}
time: {start: 2026-11-01, end: 2027-05-02, every: 1}
observe:
  reported_admissions: negative_binomial(0.9 * incidence(admission), 20)
sweep:
  stay: [5, 7]
members: 500
quantiles: [0.05, 0.5, 0.95]
outputs: [Ward, ICU]
metrics:
  peak_beds: peak(Ward)
  overrun: peak(Ward) > beds
  deaths: final(Dead)
