# The model of regions.yaml in whole people, by daily binomial steps.
model: regions.yaml
engine: binomial
binomial: {step: 1}
time: {end: 364, every: 7}
uncertain:
  q: uniform(0.15, 0.2)
outputs: [S, E, I, R]
members: 500
