# Zombies chase the nearest human, and humans run from all the zombies that they see (Seland 2014, chapter 4).
# Both move at the same speed, so it takes several zombies to corner anyone.
model: ../models/walking-dead-walkers.yaml
engine: agents
space: {size: [100, 100], walls: periodic}
agents:
  step: 0.01
  square: 4
  move:
    S: {speed: 83, hold: [1, 20], flee: Z, from: all, sight: 15}
    I: {speed: 83 * running}
    Z: {speed: 83 * running, hold: [1, 20], chase: S, sight: 30}
  schedule:
    - {meet: [Z, S], outcomes: {bite: p_bite, kill: p_kill}}
    - move: Z
    - move: [S, I]
    - flows: turn
time: {end: 10, every: 0.5}
sweep:
  zombies: [1, 10]
members: 400
metrics:
  humans: final(S)
  wiped_out: final(S) == 0
