# SEIR in 16 age groups. Each group meets the others less the further they are in age.
model:
  strata: {age: 16}
  compartments:
    S[age]: N - I[age]
    E[age]: 0
    I[age]: 1
    R[age]: 0
  parameters: {N: 200, q: 0.1, latent: 3, infectious: 5}
  define:
    force[age]: q * sum(other in age, exp(-abs(age - other) / 2) * I[other]) / N
  flows:
    infection[age]: S[age] -> E[age] @ force[age] * S[age]
    onset[age]: E[age] -> I[age] @ E[age] / latent
    recovery[age]: I[age] -> R[age] @ I[age] / infectious
ode: {rtol: 1e-6, atol: 1e-9}
time: {end: 150, every: 5}
uncertain:
  q: uniform(0.09, 0.12)
outputs: [S, E, I, R]
members: 10000
