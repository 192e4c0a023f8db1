# horde run --direct
# Binomial steps with competing exits, arrivals, noise, a drifting rate and observations.
model:
  compartments: {S: 20000, I: 20, R: 0, drift: 0}
  inputs:
    births: {at: [2026-01-01, 2026-01-12, 2026-01-31], values: [1, 30, 2], between: spline}
  flows:
    birth: -> S @ births
    infection: S -> I @ 0.7 * exp(drift) * S * I / 20000
    recovery: I -> R @ 0.3 * I
    death: I -> @ 0.01 * I
  noise: {infection: 0.3, drift: 0.05}
engine: [binomial, sde]
binomial: {step: 0.5}
sde: {step: 0.25}
time: {start: 2026-01-01, end: 2026-01-31, every: 10}
observe:
  cases: negative_binomial(0.5 * max(0, incidence(infection)), 10)
members: 100
metrics: {peak: peak(I), most: peak(cases)}
