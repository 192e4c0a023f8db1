# The SEIR in 16 age groups, simulated exactly.
model: ages.yaml
engine: ssa
time: {end: 150, every: 5}
outputs: [S, E, I, R]
members: 10000
