# An age-structured SEIR model, and the benefit of vaccinating the old or the young first. The numbers are illustrative.
model:
  strata: {age: [young, adult, old]}
  compartments:
    S[age]: N[age] - I[age]
    V[age]: 0
    E[age]: 0
    I[age]: [0, 40, 0]
    R[age]: 0
    D[age]: 0
  parameters:
    N[age]: [22000, 58000, 20000]
    contacts[age, age]: [[9, 6, 0.9], [2.3, 9, 1.4], [1, 4, 3]]
    fatal[age]: [0.0001, 0.002, 0.04]
    share[age]: 0
    q: 0.026
    doses: 500
    efficacy: 0.85
    latent: 3
    infectious: 5
  define:
    force[age]: q * sum(other in age, contacts[age, other] * I[other] / N[other])
  flows:
    infection[age]: S[age] -> E[age] @ force[age] * S[age]
    breakthrough[age]: V[age] -> E[age] @ (1 - efficacy) * force[age] * V[age]
    vaccination[age]: S[age] -> V[age] @ doses * share[age] * S[age] / (S[age] + 100)
    onset[age]: E[age] -> I[age] @ E[age] / latent
    recovery[age]: I[age] -> R[age] @ (1 - fatal[age]) * I[age] / infectious
    death[age]: I[age] -> D[age] @ fatal[age] * I[age] / infectious
time: {end: 300, every: 3}
cases:
  no vaccine: {}
  the old: {share: [0, 0, 1]}
  the young: {share: [1, 0, 0]}
baseline: no vaccine
uncertain:
  q: lognormal(log(0.026), 0.08)
  efficacy: beta(17, 3)
members: 1000
quantiles: [0.05, 0.95]
outputs:
  infectious people: sum(I)
  dead: sum(D)
metrics:
  deaths: final(sum(D))
  cases: final(cumulative(onset))
