# Predators and prey, which settle at a low carrying capacity and cycle at a high one (Rosenzweig and MacArthur 1963).
model:
  compartments: {prey: 400, predators: 100}
  parameters: {r: 1, K: 1000, a: 1.5, half: 400, yield: 0.5, m: 0.4}
  define:
    eaten: a * prey * predators / (half + prey)
  flows:
    birth: -> prey @ r * prey
    crowding: prey -> @ r * prey^2 / K
    kill: prey -> @ (1 - yield) * eaten
    feed: prey -> predators @ yield * eaten
    death: predators -> @ m * predators
engine: [ode, ssa]
time: {end: 100, every: 0.5}
sweep:
  K: [800, 1200, 1800]
members: 200
quantiles: [0.05, 0.95]
keep: {trajectories: 3}
metrics:
  most_prey: peak(prey)
  died_out: final(predators) < 1
