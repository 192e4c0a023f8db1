# SEIR in 40 regions, 9 age groups and 3 doses of a vaccine, for a year: 4,320 compartments.
model:
  strata: {region: 40, age: 9, dose: 3}
  compartments:
    S[region, age, dose]: 3e4 - I[region, age, dose]
    E[region, age, dose]: 0
    I[region, age, dose]: if(region == 1, 5, 0)
    R[region, age, dose]: 0
  parameters: {q: 0.12}
  define:
    ill[region, age]: sum(d in dose, I[region, age, d]) / 9e4
    met[region, age]: sum(other in age, exp(-abs(age - other) / 2) * ill[region, other])
    force[region, age]: q * sum(from in region, met[from, age] / (1 + 30 * (region - from)^2))
  flows:
    infection[region, age, dose]: S[region, age, dose] -> E[region, age, dose] @ force[region, age] * S[region, age, dose] / dose
    onset[region, age, dose]: E[region, age, dose] -> I[region, age, dose] @ E[region, age, dose] / 3
    recovery[region, age, dose]: I[region, age, dose] -> R[region, age, dose] @ I[region, age, dose] / 5
    waning[region, age, dose]: R[region, age, dose] -> S[region, age, dose] @ R[region, age, dose] / 300
ode: {rtol: 1e-6, atol: 1e-6}
time: {end: 364, every: 7}
uncertain:
  q: uniform(0.15, 0.2)
outputs: [S, E, I, R]
members: 2000
