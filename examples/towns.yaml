# Weekly reports from 60 towns that commuters link, in daily binomial steps with a drifting contact rate. The towns and their numbers are invented.
model:
  strata:
    town: {file: data/towns.csv, column: town}
  compartments:
    S[town]: N[town] - I[town]
    E[town]: 0
    I[town]: if(town == 1, 30, 0)
    R[town]: 0
    drift: 0
  parameters:
    N[town]: {file: data/towns.csv, by: town, value: population}
    away[a in town, b in town]: {file: data/commuters.csv, by: [home, work], value: share, missing: 0}
    beta: 0.42
  inputs:
    # The run starts on a Monday, and few commute at weekends.
    commuting: {at: [0, 5], values: [1, 0.2], outside: repeat, period: 7}
  define:
    ill[town]: I[town] / N[town]
    # A town meets those it sends workers to, and those it gets workers from.
    abroad[town]: sum(b in town, (away[town, b] + away[b, town] * N[b] / N[town]) * (ill[b] - ill[town]))
    force[town]: beta * exp(drift) * (ill[town] + commuting * abroad[town])
  flows:
    infection[town]: S[town] -> E[town] @ force[town] * S[town]
    onset[town]: E[town] -> I[town] @ E[town] / 3
    recovery[town]: I[town] -> R[town] @ I[town] / 5
  equations: {drift: -drift / 30}
  noise: {drift: 0.03, infection: 0.1}
  events:
    - {every: 28, from: 2026-11-02, until: 2027-01-31, set: {"E[T30]": "E[T30] + 2"}}
engine: binomial
binomial: {step: 1}
time: {start: 2026-10-05, end: 2027-06-07, every: 7}
observe:
  reports[town]: negative_binomial(0.3 * incidence(onset[town]), 15)
members: 300
quantiles: [0.05, 0.5, 0.95]
outputs:
  all_reports: sum(reports)
metrics:
  worst_week: peak(all_reports)
