# For 'horde fit' and 'horde forecast': a random SEIR model is fitted to daily reports by particle MCMC, and runs on for three weeks.
name: outbreak
model:
  compartments: {S: 20000 - round(seeds), E: 0, I: round(seeds), R: 0}
  parameters: {R0: 2, seeds: 5, size: 15}
  flows:
    infection: S -> E @ R0 / 4 * S * I / 20000
    onset: E -> I @ E / 2
    recovery: I -> R @ I / 4
engine: binomial
binomial: {step: 0.25}
observe:
  cases: negative_binomial(incidence(onset) + 0.01, size)
data: ../fit/outbreak.csv
time: {start: 2026-01-04, end: 2026-03-01, every: 1}
outputs: []
fit:
  parameters:
    R0: [1, 5]
    seeds: loguniform(1, 100)
    size: loguniform(1, 200)
