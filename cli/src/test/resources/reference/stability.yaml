# horde analyze
# Equilibria, eigenvalues, R0 and its threshold.
model:
  compartments: {S: 990, E: 0, I: 10, R: 0}
  parameters: {beta: 0.6, mu: 0.01, coverage: 0}
  flows:
    birth: -> S @ (1 - coverage) * mu * 1000
    vaccination: -> R @ coverage * mu * 1000
    infection: S -> E @ beta * S * I / 1000
    onset: E -> I @ E / 4
    recovery: I -> R @ I / 5
  equations: {S: -mu * S, E: -mu * E, I: -mu * I, R: -mu * R}
time: {end: 1000}
sweep:
  coverage: [0, 0.5, 0.9]
stability: {infected: [E, I]}
