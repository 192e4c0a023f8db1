# horde run --direct --hubverse 2026-01-04
# Adaptive steps, with strata, a pulse, events, metrics, and a comparison with a baseline.
model:
  strata: {age: [young, old]}
  compartments:
    S[age]: [6000, 3990]
    I[age]: [0, 10]
    R[age]: 0
  parameters:
    contacts[age, age]: [[9, 3], [4, 6]]
    q: 0.03
    cut: 1
    strict: 0.5
    recovery_rate: 0.2
  define:
    force[age]: cut * q * (1 + 0.3 * pulse(12, 2, 15)) * sum(other in age, contacts[age, other] * I[other]) / 5000
  flows:
    infection[age]: S[age] -> I[age] @ force[age] * S[age]
    recovery[age]: I[age] -> R[age] @ recovery_rate * I[age]
    waning[age]: R[age] -> S[age] @ if(t > 30, 0.02, 0.01) * R[age]^0.9
  events:
    - {when: sum(I) > 500, once: true, delay: 2, set: {cut: strict}}
    - {at: [50], set: {cut: 1}}
time: {end: 60, every: 20}
cases:
  open: {strict: 1}
  "=closed, early": {}
baseline: open
uncertain:
  q: lognormal(log(0.035), 0.1)
  recovery_rate: gamma(25, 0.008)
members: 1500
quantiles: [0.05, 0.5]
outputs:
  ill: sum(I)
metrics:
  peak: peak(ill)
  peak_day: peak_time(ill)
  burden: integral(ill)
  alarm: first_time(ill > 1500)
  cases: final(cumulative(infection))
keep: {members: 3, highest: peak, trajectories: 2}
