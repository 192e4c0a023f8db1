# horde run --direct
# Members that fall into troughs of different depths, so that some lanes are scaled and others are not.
model:
  strata: {age: 2}
  compartments: {"S[age]": 1e5, "E[age]": 0, "I[age]": 5, V: 0}
  parameters: {days: 100}
  flows:
    infection[age]: S[age] -> E[age] @ if(10 < t < 10 + days, 0.02, 0.4) * age * S[age] * sum(I) / 1e5
    onset[age]: E[age] -> I[age] @ E[age]
    recovery[age]: I[age] -> @ 0.5 * I[age]
    vaccination: S[2] -> V @ if(t > 900, 300, 0)
uncertain: {days: "uniform(10, 400)"}
members: 100
time: {end: 1200, every: 300}
outputs: {ill: sum(I)}
metrics: {peak_day: peak_time(I)}
