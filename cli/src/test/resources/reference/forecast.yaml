# horde forecast --direct
# Iterated filtering, particle MCMC, and a forecast from their draws.
model:
  compartments: {S: 300, I: 3, R: 0}
  parameters: {beta: 1.1, gamma: 0.4}
  flows:
    infection: S -> I @ beta * S * I / 303
    recovery: I -> R @ gamma * I
observe:
  cases: negative_binomial(incidence(infection) + 0.1, 20)
data: cases.csv
engine: binomial
binomial: {step: 0.5}
filter: {particles: 40}
time: {end: 14, every: 2}
outputs: []
members: 50
fit: {parameters: {beta: [0.2, 3]}, starts: 2, iterations: 5, steps: 200, draws: 50}
