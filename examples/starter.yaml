# A first sweep to change: an outbreak in a town, at three rates of contact.
model:
  compartments: {S: 990, I: 10, R: 0}   # who is where at the start
  parameters: {beta: 0.4, gamma: 0.2}
  flows:                                # from -> to @ rate
    infection: S -> I @ beta * S * I / 1000
    recovery: I -> R @ gamma * I
engine: ssa                             # or ode, tau-leap, pde, agents, or a list
time: {end: 100, every: 1}
sweep:
  beta: [0.3, 0.4, 0.6]                 # a scenario for each
members: 2000                           # runs in each scenario
quantiles: [0.05, 0.95]
metrics:                                # one number for each run
  peak: peak(I)
  ever_ill: final(R)
