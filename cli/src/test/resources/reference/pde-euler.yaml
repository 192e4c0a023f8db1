# horde run --direct
# Euler steps on a periodic line.
model:
  compartments: {U: 1}
  equations: {U: U * (1 - U / 10)}
engine: pde
space: {size: [20], walls: periodic, place: {U: {gaussian: [2], sd: 1}}}
pde: {cells: 40, diffusion: {U: 0.5}, method: euler, step: 0.02}
time: {end: 4, every: 2}
fields: {bins: 8}
