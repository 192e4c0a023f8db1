# The first zombie appears in one of three towns (Seland 2014, chapter 3). The thesis gives no widths: these are ours.
model:
  compartments: {S: 621, I: 0, Z: 1, R: 0}
  parameters: {beta: 0.01155, rho: 1.37, alpha: 0.00044, a: 0.0073, mu: 0.14, east: 6, north: 6}
  define:
    omega: a * pulse(33.125, sqrt(0.005))
  flows:
    bite: S -> I @ (beta + mu * omega) * S * Z
    turn: I -> Z @ rho * I
    kill: Z -> R @ (alpha + omega) * S * Z
  events:
    - {at: 3, set: {beta: 0.000011, rho: 1.5, alpha: 0.000208}}
engine: pde
space:
  size: [40, 40]
  place:
    S:
      - {gaussian: [6, 6], sd: 4, share: 21}
      - {gaussian: [12, 25], sd: 4, share: 200}
      - {gaussian: [25, 12], sd: 4, share: 400}
    Z: {gaussian: [east, north], sd: 1}
pde:
  cells: [80, 80]
  diffusion: {S: 1, I: 0.5, Z: 0.9}
time: {end: 34, every: 1}
cases:
  small: {east: 6, north: 6}
  middle: {east: 12, north: 25}
  large: {east: 25, north: 12}
fields: {at: [0, 3, 34], of: [S, Z], bins: 40}
