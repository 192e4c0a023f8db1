# horde run --direct
# The adaptive method on a plane, with a region, a probe, a weighted total, and a start that is divided into shares.
model:
  compartments: {S: 600, I: 6, R: 0}
  parameters: {r: 0.003, d: 2}
  flows:
    infection: S -> I @ r * if(houses, 2, 1) * (1 + pulse(2, 0.5)) * S * I
    recovery: I -> R @ 0.4 * I
engine: pde
space:
  size: [30, 20]
  regions:
    houses: [{rectangle: [[2, 2], [12, 10]]}, {circle: [22, 14], radius: 4}]
  place:
    S: [{region: houses, share: 0.1}, {outside: houses, share: 0.2}, {gaussian: [15, 10], sd: 4, share: 0.3}]
    I: {gaussian: [5, 5], sd: 2}
pde: {cells: [15, 10], diffusion: {S: 1, I: d}}
time: {end: 4, every: 2}
cases:
  slow: {d: 1}
  fast: {d: 3}
baseline: slow
outputs:
  ill: I
  indoors: weighted(I, houses)
  corner: probe(I, 3, 3)
metrics: {peak: peak(I)}
fields: {at: [4], of: [I], bins: [3, 2]}
