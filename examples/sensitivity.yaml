# Which uncertain parameter matters most for the height and the day of the peak? The numbers are illustrative.
model:
  compartments: {S: 100000 - seeds, E: 0, I: seeds, R: 0}
  parameters: {R0: 2, latent: 3, infectious: 5, seeds: 10}
  flows:
    infection: S -> E @ R0 / infectious * S * I / 100000
    onset: E -> I @ E / latent
    recovery: I -> R @ I / infectious
time: {end: 200, every: 2}
uncertain:
  R0: uniform(1.7, 2.6)
  latent: triangular(2, 3, 5)
  infectious: gamma(25, 0.2)
  seeds: loguniform(2, 50)
members: 10000
sensitivity: true
outputs: [I]
quantiles: [0.05, 0.95]
metrics:
  peak: peak(I)
  peak_day: peak_time(I)
