# Ten minutes on a site with buildings, in which zombies cannot move (Seland 2014, chapter 3).
# The thesis gives neither the map nor the groups' widths: both are ours.
model: ../models/walking-dead.yaml
engine: [ode, pde]
space:
  size: [20, 20]
  regions:
    buildings: {map: ../data/site.png, colour: black}
  place:
    S:
      - {gaussian: [4, 4], sd: 1.5, share: 21}
      - {gaussian: [15, 8], sd: 1.5, share: 200}
      - {gaussian: [8, 13], sd: 1.5, share: 400}
    Z: {gaussian: [8, 10], sd: 0.5, outside: buildings}
pde:
  cells: [80, 80]
  diffusion:
    S: if(buildings, 0.1, 5)
    I: if(buildings, 0, 1)
    Z: if(buildings, 0, 1)
time: {end: 10, every: 1}
fields: {at: [0, 3, 10], of: [S, Z]}
