# horde fit --direct --data cases.csv
# A search, and then chains.
model:
  compartments: {S: 300, I: 3, R: 0}
  parameters: {beta: 1, gamma: 0.4}
  flows:
    infection: S -> I @ beta * S * I / 303
    recovery: I -> R @ gamma * I
engine: ode
time: {end: 10}
fit:
  parameters:
    beta: lognormal(0, 0.5)
    gamma: gamma(8, 0.05)
  observe:
    cases: {change_in: cumulative(infection)}
  method: negative-binomial
  draws: 50
