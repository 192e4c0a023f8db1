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
name: sweep chains 1
version: 0.2.0
seed: 61980329315747018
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
  width: 101
  starts:
  - [2.238903412246071]
  - [2.1001312430833186]
  method: chain
  kept: 100
  thinning: 1
  coupled: false
  proposal:
  - [0.13306157385310383, 2.035714285714287]
