# World War Z on a lattice without walls, hour by hour (Siddiqua and Apoorva).
# The study runs the first case for 2,000 hours and the others for 5,000.
model:
  compartments: {Human: 495, Dead: 5, Zombie: 0, Destroyed: 0}
  parameters: {G: 0.01, A: 0.2, speed: 5}
  flows:
    # A chance p in one step is the hazard -log(1 - p).
    death: Human -> Dead @ -log(1 - 0.001) * Human
    rise: Dead -> Zombie @ -log(1 - G) * Dead
    # These two happen only as the outcomes of a fight.
    win: Zombie -> Destroyed @ 0
    loss: Human -> Dead @ 0
engine: agents
space: {size: [101, 101], walls: none}
agents:
  step: 1
  lattice: true
  move:
    Human: {speed: 1, flee: Zombie, idle: stand}
    Zombie: {speed: 1}
  schedule:
    - move: Human
    - flows: death
    - flows: rise
    - repeat: speed + 1
      do:
        - {meet: [Human, Zombie], outcomes: {win: A, loss: 1 - A}}
        - move: Zombie
time: {end: 5000, every: 100}
cases:
  first: {G: 0.01, A: 0.2, speed: 5}
  second: {G: 0.01, A: 0.1, speed: 4}
  third: {G: 0.03, A: 0.4, speed: 4}
members: 60
