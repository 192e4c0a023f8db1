# Ten minutes on a 100 m square, where all walk at random (Seland 2014, section 4.4.1). Minutes and metres.
# In each step, a zombie meets each human in its own 4 m square.
model: ../models/walking-dead-walkers.yaml
engine: [pde, agents]
space: {size: [100, 100], walls: periodic}
pde: {cells: [10, 10]}
agents:
  step: 0.01
  square: 4
  move:
    S: {speed: 83, hold: [1, 20]}
    I: {speed: 83}
    Z: {speed: 83, hold: [1, 20]}
  schedule:
    - {meet: [Z, S], outcomes: {bite: p_bite, kill: p_kill}}
    - move: [Z, S, I]
    - flows: turn
time: {end: 10, every: 0.5}
members: 1000
metrics:
  humans: final(S)
given: zombies_at_5 > 0
