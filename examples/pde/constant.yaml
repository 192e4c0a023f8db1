# A constant solution stays constant, apart from round-off (Seland 2014, chapter 3).
model:
  compartments: {S: 1.2, I: 0.8, R: 0.6}
  parameters: {lambda: 1.2}
  flows:
    infection: S -> I @ S * I
    removal: I -> R @ lambda * I
    return: R -> S @ 1.6 * R
engine: pde
space: {size: [20]}
pde:
  cells: [100]
  diffusion: {S: 1, I: 1, R: 1}
time: {end: 10, every: 1}
