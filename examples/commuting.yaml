# SEIR in 60 towns whose commuters bring infection home. The towns and their numbers are invented.
model:
  strata:
    town: {file: data/towns.csv, column: town}
  compartments:
    S[town]: N[town] - I[town]
    E[town]: 0
    I[town]: if(town == 1, 10, 0)
    R[town]: 0
  parameters:
    N[town]: {file: data/towns.csv, by: town, value: population}
    away[a in town, b in town]: {file: data/commuters.csv, by: [home, work], value: share, missing: 0}
    beta: 0.4
    travel: 1
  define:
    ill[town]: I[town] / N[town]
    force[town]: beta * (ill[town] + travel * sum(b in town, away[town, b] * (ill[b] - ill[town])))
  flows:
    infection[town]: S[town] -> E[town] @ force[town] * S[town]
    onset[town]: E[town] -> I[town] @ E[town] / 3
    recovery[town]: I[town] -> R[town] @ I[town] / 5
time: {end: 700, every: 7}
sweep:
  travel: [0.1, 1]
uncertain:
  beta: uniform(0.35, 0.45)
members: 200
quantiles: [0.05, 0.95]
outputs: [I, R]
metrics:
  peak: peak(I)
  towns_reached: final(sum(b in town, R[b] > N[b] / 10))
