model:
  compartments:
    X: 0
  parameters:
    slope: 1
  equations:
    X: slope
  noise:
    X: 0.1
observe:
  y: normal(X, 0.5)
time:
  end: 3
  at: 0
name: sweep likelihood
version: 0.2.0
seed: 47143149061203555
data:
  series:
    y:
      points: 3
      times:
        table[3]:
          rows: 3
          packed: IEBg
      values:
        table[3]:
          rows: 3
          missing: inf
          packed: oQXhCcEP
filter: {}
engine: ode
outputs: []
uncertain:
  slope: uniform(0, 5)
members: 1
inference:
  blocks:
  width: 1
  starts:
  - [2.035714285714287]
  method: likelihood
