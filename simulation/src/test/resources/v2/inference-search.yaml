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
name: sweep search
version: 0.2.0
seed: 25939905131433312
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
members: 2
inference:
  blocks:
  width: 2
  starts:
  - [1]
  - [1.364675243995659]
  method: search
  iterations: 120
