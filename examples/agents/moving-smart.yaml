# Zombies chase and humans flee, at equal speed (Seland 2014, chapter 4). The thesis gives no range of sight: ours is 10 m.
model:
  compartments: {S: 621, I: 0, Z: zombies, R: 0}
  parameters: {beta: 0.01155, rho: 1.37, alpha: 0.00044, zombies: 10, sight: 10}
  flows:
    bite: S -> I @ beta * S * Z
    turn: I -> Z @ rho * I
    kill: Z -> R @ alpha * S * Z
  events:
    - {at: 3, set: {beta: 0.000011, rho: 1.5, alpha: 0.000208}}
engine: agents
space: {size: [100, 100]}
agents:
  step: 0.01
  radius: 4
  move:
    S: {speed: 83, hold: [1, 20], flee: Z, sight: sight}
    I: {speed: 83, hold: [1, 20]}
    Z: {speed: 83, hold: [1, 20], chase: S, sight: sight}
time: {end: 10, every: 1}
sweep:
  zombies: [1, 10]
members: 100
metrics:
  humans: final(S)
  wiped_out: final(S) == 0
