# For 'horde fit' with seland.csv: the three rates that Seland (2014) tuned by eye until day 3 had 71 humans and 20 removed.
# Two numbers cannot fix three rates, and the fit says so.
model: ../models/walking-dead.yaml
time: {end: 3, every: 0.1}
fit:
  parameters:
    beta: loguniform(0.001, 0.1)
    rho: loguniform(0.3, 10)
    alpha: loguniform(0.00001, 0.01)
  observe:
    humans: {value: S, sd: 2}
    removed: {value: R, sd: 1}
