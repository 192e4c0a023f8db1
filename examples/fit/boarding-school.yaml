# For 'horde fit', by approximate Bayesian computation: exact simulations of the boarding school against the boys in bed.
# The counts are influenza_england_1978_school in the R package outbreaks; save them as CSV.
model:
  compartments: {S: 762, I: 1, R: 0}
  parameters: {r: 0.002, a: 0.5}
  flows:
    infection: S -> I @ r * S * I
    recovery: I -> R @ a * I
engine: ssa
time: {end: 15, every: 1}
fit:
  parameters:
    r: [0.0005, 0.005]
    a: [0.1, 1]
  observe:
    in_bed: I
  time_zero: 1978-01-21
