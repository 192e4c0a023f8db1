# 100,000 agents who chase and flee.
model:
  compartments: {S: 95000, I: 0, Z: 5000, R: 0}
  parameters: {beta: 7e-5, rho: 1.37, alpha: 3e-6}
  flows:
    bite: S -> I @ beta * S * Z
    turn: I -> Z @ rho * I
    kill: Z -> R @ alpha * S * Z
engine: agents
space: {size: [1270, 1270]}
agents:
  step: 0.01
  radius: 4
  move:
    S: {speed: 83, hold: [1, 20], flee: Z, sight: 10}
    I: {speed: 83, hold: [1, 20]}
    Z: {speed: 83, hold: [1, 20], chase: S, sight: 10}
time: {end: 0.5, every: 0.5}
members: 4
