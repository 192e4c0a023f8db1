# Rates with powers and exponentials.
model:
  compartments: {S: 762, I: 1, R: 0}
  parameters: {r: 2.18e-3, a: 0.44036, p: 0.9, fear: 0.002}
  flows:
    infection: S -> I @ r * S^1.05 * I^p * exp(-fear * I)
    recovery: I -> R @ a * I
ode: {rtol: 1e-6, atol: 1e-9}
time: {end: 30, every: 1}
uncertain:
  r: uniform(0.0015, 0.003)
  p: uniform(0.85, 1)
members: 100000
