model:
  compartments:
    X: 0
  parameters:
    b: 1
  equations:
    X: b
time:
  start: 0
  end: 3
  at: [1, 2, 3]
name: line search
version: 0.1.0
seed: 0
engine: ode
ode:
  rtol: 1e-9
outputs:
- observed_0_: X
uncertain:
  b: uniform(0, 5)
members: 4
metrics:
  trial_0_: 0
  trial_1_: 0
  trial_2_: 0
  trial_3_: 0
keep:
  members: all
trial:
  method: least-squares
  weighted: false
  fitted: 1
  steps: 0
  tolerance: 0
  data:
  - [0, -1, 2.1, 1]
  - [1, -1, 3.9, 1]
  - [2, -1, 6.2, 1]
  points:
  - [3.0806889344042796, 4.103013223371288]
  - [3.9580906396963362, -6.4228602321927895]
  - [1.2723303251538498, -2.063984558236978]
  - [0.5507578340290588, -11.514939763641523]
  guides: []
