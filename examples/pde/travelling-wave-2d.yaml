# The same wave in two dimensions, from a line or from a point, watched at (15, 15) (Seland 2014, section 3.1).
model:
  compartments: {S: 1, I: 0, R: 0}
  parameters: {lambda: 0.5, round: 0}
  flows:
    infection: S -> I @ S * I
    removal: I -> R @ lambda * I
engine: pde
space:
  size: [20, 20]
  place:
    I: {profile: 0.2 * exp(-x^2 - round * y^2)}
pde:
  cells: [100, 100]
  diffusion: {S: 1, I: 1, R: 1}
time: {end: 50, every: 1}
cases:
  line: {round: 0}
  point: {round: 1}
outputs:
  I15: probe(I, 15, 15)
metrics:
  area: integral(I15)
