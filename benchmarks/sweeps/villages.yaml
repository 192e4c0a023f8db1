# An exact SIR in a row of 300 villages, each of which also catches the disease from its neighbours: 600 flows.
model:
  strata: {village: 300}
  compartments:
    S[village]: 400 - I[village]
    I[village]: 2
    R[village]: 0
  parameters: {beta: 0.4}
  flows:
    infection[village]: S[village] -> I[village] @ beta * S[village] * (I[village] + (I[village - 1] + I[village + 1]) / 50) / 400
    recovery[village]: I[village] -> R[village] @ I[village] / 5
engine: ssa
time: {end: 140, every: 7}
outputs: [S, I, R]
members: 500
