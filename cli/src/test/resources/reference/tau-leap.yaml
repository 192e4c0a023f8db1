# horde run --direct
# Leaps in a large population, with exact steps while few are ill.
model:
  compartments: {S: 100000, I: seeds, R: 0}
  parameters: {seeds: 5, beta: 0.9}
  flows:
    infection: S -> I @ beta * S * I / 100000
    recovery: I -> R @ 0.3 * I
engine: tau-leap
time: {end: 30, every: 10}
uncertain:
  seeds: poisson(5)
  beta: beta(18, 2)
members: 100
quantiles: [0.5]
metrics: {peak: peak(I), half: first_time(S < 50000)}
