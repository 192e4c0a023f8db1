# More people, who differ, as the end of the thesis proposes. Some are armed, each has a pace of their own, and the
# armed fight better in company. The numbers are illustrative.
model:
  compartments: {S: 5000, I: 0, Z: 20, R: 0}
  parameters: {beta: 0.0008, rho: 1.37, alpha: 0.001, armed: 0, pace: 83, share_armed: 0.1}
  define:
    guns: weighted(S, armed < share_armed)
  flows:
    bite: S -> I @ beta * S * Z
    turn: I -> Z @ rho * I
    kill: Z -> R @ alpha * guns * (1 + guns / 5000) * Z
engine: agents
space: {size: [300, 300]}
agents:
  step: 0.01
  radius: 4
  traits:
    armed: uniform(0, 1)
    pace: triangular(40, 83, 130)
  move:
    S: {speed: pace, hold: [1, 20], flee: Z, sight: 10}
    I: {speed: pace, hold: [1, 20]}
    Z: {speed: 83, hold: [1, 20], chase: S, sight: 10}
time: {end: 5, every: 0.5}
sweep:
  share_armed: [0, 0.2, 0.5]
members: 8
metrics:
  humans: final(S)
  their_pace: final(weighted(S, pace) / S)
