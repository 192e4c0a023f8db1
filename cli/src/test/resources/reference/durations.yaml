# horde run --direct
# Fixed and Erlang durations with a competing exit and a repeating event.
model:
  compartments: {S: 500, E: 5, I: 0, R: 0}
  flows:
    infection: S -> E @ 0.6 * S * I / 500
    onset: E -> I after 2
    recovery: I -> R after erlang(3, 4)
    tracing: E -> R @ 0.05 * E
  events: [{every: 7, from: 3, set: {E: E + 2}}]
engine: [ode, ssa, binomial]
binomial: {step: 0.5}
time: {end: 40, every: 20}
members: 30
outputs: [E, I, incidence(onset)]
