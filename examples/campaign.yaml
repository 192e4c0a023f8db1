# A vaccination campaign by age, with its doses by date in a table. The numbers are invented.
model:
  strata: {age: [0-17, 18-64, 65+]}
  compartments:
    S[age]: N[age] - I[age]
    V[age]: 0
    E[age]: 0
    I[age]: [40, 60, 10]
    R[age]: 0
  parameters:
    N[age]: [210000, 600000, 190000]
    contacts[age, age]: [[9, 5.5, 0.8], [1.9, 8.5, 1.2], [0.9, 3.8, 2.6]]
    severe[age]: [0.002, 0.006, 0.06]
    q: 0.034
    efficacy: 0.6
    uptake: 1
  inputs:
    doses[age]: {file: data/doses.csv, time: week, by: age, value: doses_per_day, outside: zero}
    mixing: {at: [2026-10-01, 2026-12-19, 2027-01-04], values: [1, 0.8, 1]}
  define:
    force[age]: q * mixing * sum(other in age, contacts[age, other] * I[other] / N[other])
  flows:
    # Doses go to all of an age group alike, so only their share for the susceptible has an effect.
    vaccination[age]: S[age] -> V[age] @ uptake * doses[age] * S[age] / N[age]
    infection[age]: S[age] -> E[age] @ force[age] * S[age]
    breakthrough[age]: V[age] -> E[age] @ (1 - efficacy) * force[age] * V[age]
    onset[age]: E[age] -> I[age] after erlang(2, 2)
    recovery[age]: I[age] -> R[age] after erlang(2, 3.5)
time: {start: 2026-10-01, end: 2027-05-27, every: 7}
cases:
  no campaign: {uptake: 0}
  campaign: {}
baseline: no campaign
uncertain:
  q: lognormal(log(0.034), 0.03)
  efficacy: beta(24, 16)
members: 500
quantiles: [0.05, 0.5, 0.95]
outputs:
  weekly_cases[age]: incidence(onset[age])
metrics:
  admissions: final(sum(a in age, severe[a] * cumulative(onset[a])))
  worst_week: peak(incidence(onset))
