# horde run --direct
# Exact simulation with constant rates, and with a rate that depends on time. A precision ends each scenario early.
model:
  compartments: {S: 200, I: 3, R: 0}
  parameters: {r: 0.006, season: 0}
  flows:
    infection: S -> I @ r * (1 + season * cos(t)) * S * I
    recovery: I -> R @ 0.44 * I
  events: [{at: 6, set: {S: 0.8 * S}}]
engine: ssa
time: {end: 15, every: 5}
sweep: {season: [0, 0.5]}
members: 5000
seed: 1978
precision: {metric: peak, se: 0.8}
quantiles: [0.1, 0.9]
metrics: {peak: peak(I), outbreak: final(R) > 50, burden: integral(I)}
