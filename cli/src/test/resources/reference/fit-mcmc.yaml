# horde fit --direct
# Fisher scoring, and then chains.
model:
  compartments: {S: 300, I: 3, R: 0}
  parameters: {beta: 1.1, gamma: 0.4}
  flows:
    infection: S -> I @ beta * S * I / 303
    recovery: I -> R @ gamma * I
observe:
  cases: negative_binomial(incidence(infection) + 0.1, 20)
data: cases.csv
time: {end: 10}
fit: {parameters: {beta: [0.2, 3], gamma: "gamma(8, 0.05)"}, starts: 2, steps: 200, draws: 50}
