# SEIR in three age groups with a contact matrix, and a vaccination campaign. The numbers are illustrative.
model:
  strata: {age: [child, adult, elder]}
  compartments:
    S[age]: N[age] - I[age]
    E[age]: 0
    I[age]: [0, 20, 0]
    R[age]: 0
  parameters:
    N[age]: [2.2e6, 6e6, 2e6]
    C[age, age]: data/contacts.csv
    doses[age]: 0
    q: 0.03
    latent: 3
    infectious: 5
  define:
    force[age]: q * sum(other in age, C[age, other] * I[other] / N[other])
  flows:
    infection[age]: S[age] -> E[age] @ force[age] * S[age]
    onset[age]: E[age] -> I[age] @ E[age] / latent
    recovery[age]: I[age] -> R[age] @ I[age] / infectious
    vaccination[age]: S[age] -> R[age] @ if(t >= 30, doses[age] * S[age] / N[age], 0)
engine: [ode, tau-leap]
time: {end: 365, every: 5}
cases:
  no-vaccine: {}
  elders-first: {doses: [0, 0, 30000]}
  children-first: {doses: [30000, 0, 0]}
uncertain:
  q: triangular(0.027, 0.03, 0.034)
members: 200
outputs:
  - I[age]
  - cases: cumulative(infection)
metrics:
  peak: peak(I)
  attack[age]: final(cumulative(infection[age])) / N[age]
