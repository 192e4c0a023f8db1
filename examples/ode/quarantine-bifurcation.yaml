# Zombies on day 1000 against mu, in the modified quarantine model (Islam 2021).
model: quarantine.yaml
time: {end: 1000, at: [1000]}
sweep:
  mu: {from: 0, to: 0.3, step: 0.01}
metrics:
  zombies: final(Z)
