# horde run --direct
# Fixed steps over a Latin hypercube.
model:
  compartments: {X: 10, Y: 5}
  parameters: {a: 1.1, b: 0.4}
  equations:
    X: a * X - b * X * Y
    Y: 0.1 * X * Y - 0.4 * Y * (1 + 0.2 * sin(t))
ode: {method: rk4, step: 0.05}
time: {end: 10, every: 5}
design: {latin-hypercube: {a: [1, 1.2], b: {from: 0.3, to: 0.5, scale: log}}, points: 3}
