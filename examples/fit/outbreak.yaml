# For 'horde fit' with outbreak.csv: R0 and the first cases from daily reports, and then what a closure would avert.
model:
  compartments: {S: 20000 - seeds, E: 0, I: seeds, R: 0}
  parameters: {R0: 2, seeds: 5, latent: 2, infectious: 4, cut: 0}
  flows:
    infection: S -> E @ R0 * if(t > 35, 1 - cut, 1) / infectious * S * I / 20000
    onset: E -> I @ E / latent
    recovery: I -> R @ I / infectious
time: {end: 150, every: 1}
cases:
  open: {}
  closed: {cut: 0.4}
baseline: open
quantiles: [0.025, 0.975]
metrics:
  cases: final(cumulative(onset))
fit:
  parameters:
    R0: [1, 5]
    seeds: loguniform(0.5, 100)
  observe:
    cases: {change_in: cumulative(onset), over: 1}
  method: negative-binomial
  time_zero: 2026-01-04
