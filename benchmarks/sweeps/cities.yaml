# SIR in 120 cities and 4 age groups, where everyone travels between every pair of cities: 170,000 flows.
model:
  strata: {city: 120, age: 4}
  compartments:
    S[city, age]: 5e4 - I[city, age]
    I[city, age]: if(city == 1, 10, 0)
    R[city, age]: 0
  parameters: {beta: 0.4}
  define:
    travel[a in city, b in city]: if(a == b, 0, 0.002 / (a - b)^2)
    force[city]: beta * sum(other in age, I[city, other]) / 2e5
  flows:
    infection[city, age]: S[city, age] -> I[city, age] @ force[city] * S[city, age]
    recovery[city, age]: I[city, age] -> R[city, age] @ I[city, age] / 5
    travel_S[a in city, b in city, age]: S[a, age] -> S[b, age] @ travel[a, b] * S[a, age]
    travel_I[a in city, b in city, age]: I[a, age] -> I[b, age] @ travel[a, b] * I[a, age]
    travel_R[a in city, b in city, age]: R[a, age] -> R[b, age] @ travel[a, b] * R[a, age]
ode: {rtol: 1e-6, atol: 1e-6}
time: {end: 364, every: 7}
uncertain:
  beta: uniform(0.35, 0.45)
outputs: [S, I, R]
members: 1000
