# For 'horde analyze': a childhood disease that stays endemic, unless enough newborns are vaccinated.
model:
  compartments: {S: 99990, E: 0, I: 10, R: 0}
  parameters: {beta: 1, sigma: 1/8, gamma: 1/5, mu: 1/25000, coverage: 0}
  define:
    N: S + E + I + R
  flows:
    birth: -> S @ (1 - coverage) * mu * N
    vaccination: -> R @ coverage * mu * N
    infection: S -> E @ beta * S * I / N
    onset: E -> I @ sigma * E
    recovery: I -> R @ gamma * I
  equations: {S: -mu * S, E: -mu * E, I: -mu * I, R: -mu * R}
time: {end: 3650, every: 10}
sweep:
  coverage: {from: 0, to: 1, step: 0.025}
stability: {infected: [E, I], infections: [infection]}
