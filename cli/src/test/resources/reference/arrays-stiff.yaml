# horde run --direct
# The sparse solver, and Sobol indices of a model that is kept as arrays.
model:
  strata: {town: 45, age: 3}
  compartments:
    S[town, age]: 40
    I[town, age]: if(town == 2, age, 0)
    R[town, age]: 0
  parameters: {beta: 0.8, gamma: 0.4}
  define:
    force[town, age]: sum(b in town, sum(o in age, I[b, o] / (age + o) / (1 + 9 * (town - b)^2))) / 30
  flows:
    infection[town, age]: S[town, age] -> I[town, age] @ beta * (1 + cos(t) / 4) * force[town, age] * S[town, age]
    recovery[town, age]: I[town, age] -> R[town, age] @ gamma * I[town, age]
    travel[town, age]: I[town, age] -> I[town + 1, age] @ 0.1 * I[town, age]
ode: {method: rodas4, rtol: 1e-4}
time: {end: 4, every: 4}
uncertain:
  beta: uniform(0.7, 0.9)
  gamma: uniform(0.3, 0.5)
sensitivity: true
members: 4
outputs: [I]
metrics: {size: final(R)}
