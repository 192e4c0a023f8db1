model:
  compartments:
    X: 10
    Y: 0
  parameters:
    k: 1
    m: 1
  flows:
    decay: X -> Y @ k * m * X
engine: agents
space:
  size: [4]
agents:
  step: 0.1
time:
  end: 1
  at: [0.5, 1]
cases:
  slow: {}
  fast:
    m: 2
baseline: slow
uncertain:
  k: uniform(0.5, 1)
members: 20
sensitivity: true
quantiles: [0.5]
metrics:
  left: final(X)
fields:
  of: [X]
  bins: 2
keep:
  members: 3
  highest: left
  trajectories: 2
name: every-kind
version: 0.1.0
seed: 0
