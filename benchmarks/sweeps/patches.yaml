# SIR on a lattice of 50 by 50 patches, where the ill move to the four neighbours: 7,500 compartments.
model:
  strata: {x: 50, y: 50}
  compartments:
    S[x, y]: 1000 - I[x, y]
    I[x, y]: if(x == 1 and y == 1, 10, 0)
    R[x, y]: 0
  parameters: {beta: 0.5, move: 0.05}
  flows:
    infection[x, y]: S[x, y] -> I[x, y] @ beta * S[x, y] * I[x, y] / 1000
    recovery[x, y]: I[x, y] -> R[x, y] @ I[x, y] / 5
    east[x, y]: I[x, y] -> I[x + 1, y] @ move * I[x, y]
    west[x, y]: I[x, y] -> I[x - 1, y] @ move * I[x, y]
    north[x, y]: I[x, y] -> I[x, y + 1] @ move * I[x, y]
    south[x, y]: I[x, y] -> I[x, y - 1] @ move * I[x, y]
ode: {rtol: 1e-6, atol: 1e-6}
time: {end: 364, every: 7}
uncertain:
  beta: uniform(0.45, 0.55)
outputs: [S, I, R]
members: 1000
