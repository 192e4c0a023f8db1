# horde run --direct
# Particle filters in each random engine, with several paths from each.
model:
  compartments: {S: 300, I: 3, R: 0}
  parameters: {beta: 1.1, gamma: 0.4}
  flows:
    infection: S -> I @ beta * S * I / 303
    recovery: I -> R @ gamma * I
observe:
  cases: negative_binomial(max(0, incidence(infection)) + 0.1, 20)
data: cases.csv
engine: [binomial, sde, ssa, tau-leap]
binomial: {step: 0.5}
sde: {step: 0.5}
filter: {particles: 100, paths: 5}
time: {end: 12, every: 4}
members: 20
