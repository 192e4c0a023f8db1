# horde run --direct
# Robertson's reactions, which make the default method change to the stiff one.
model:
  compartments: {A: 1, B: 0, C: 0}
  parameters: {k: 0.04, fast: 3e7}
  equations:
    A: -k * A + 1e4 * B * C
    B: k * A - 1e4 * B * C - fast * B^2
    C: fast * B^2
time: {end: 1000, at: [0.1, 10, 1000]}
sweep:
  fast: {from: 1e7, to: 3e7, count: 2, scale: log}
uncertain:
  k: triangular(0.03, 0.04, 0.06)
members: 40
metrics: {peak: peak(B)}
