# 10,000 walkers take steps of 0.01 to either side; their spread is sqrt(0.01 t) (Seland 2014, chapter 4).
model:
  compartments: {W: 10000}
engine: agents
space:
  size: [10]
  place:
    W: {at: [5]}
agents:
  step: 0.01
  move:
    W: {speed: 1}
time: {end: 8, every: 2}
members: 20
outputs:
  spread: sqrt(weighted(W, (x - 5)^2) / W)
