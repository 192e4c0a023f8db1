# horde run --direct
# Sobol indices, with and without chance as a factor.
model:
  compartments: {X: 50}
  parameters: {birth: 0.2, death: 0.3}
  flows:
    born: X -> 2 X @ birth * X
    died: X -> @ death * X
engine: [ode, ssa]
time: {end: 4, at: [2, 4]}
uncertain:
  birth: uniform(0.1, 0.3)
  death: loguniform(0.2, 0.5)
members: 300
sensitivity: true
metrics: {peak: peak(X)}
