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
engine: sde
sde:
  step: 1
name: sweep iterated filtering 1 to 3
version: 0.2.0
seed: 68054999290520699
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
  method: if2
  cooling: [1, 0.22360679774997896, 0.05]
  ties: [0]
