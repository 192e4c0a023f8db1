# Sources that make t cos(pi x / X) the exact solution (Seland 2014, chapter 3).
# The metric is the error of its amplitude: doubling pde.cells divides it by four.
model:
  compartments: {S: 0, I: 0, R: 0}
  parameters: {lambda: 0.5, X: 2}
  define:
    wave: cos(pi * x / X)
    exact: t * wave
    source: wave + (pi / X)^2 * exact
  equations:
    S: -S * I + source + exact^2
    I: S * I - lambda * I + source - exact^2 + lambda * exact
    R: lambda * I + source - lambda * exact
engine: pde
space: {size: [2]}
pde:
  cells: [20]
  diffusion: {S: 1, I: 1, R: 1}
  rtol: 1e-9
time: {end: 1, every: 1}
fields: {at: [1]}
metrics:
  error: final(2 * weighted(S, wave)) - 1
