# horde run --direct
# A model that is kept as arrays, in each engine that keeps them, with an event and a metric for each age.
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
  events: [{when: I > 60.5, once: true, set: {beta: beta / 2}}]
engine: [ode, ssa, tau-leap]
time: {end: 12, every: 6}
uncertain:
  beta: uniform(0.7, 0.9)
members: 12
outputs: [I, R]
metrics:
  peak[age]: peak(sum(b in town, I[b, age]))
