# horde replay --member 2
# One member on a lattice, with a schedule.
model:
  compartments: {Human: 10, Zombie: 3, Destroyed: 0}
  parameters: {luck: 0.3}
  flows:
    win: Zombie -> Destroyed @ 0
    loss: Human -> Zombie @ 0
engine: agents
space: {size: [4, 4]}
agents:
  step: 1
  lattice: true
  move:
    Human: {speed: 1, flee: Zombie}
    Zombie: {speed: 1}
  schedule:
    - move: Human
    - repeat: 2
      do:
        - {meet: [Human, Zombie], outcomes: {win: luck, loss: 1 - luck}}
        - move: Zombie
time: {end: 6, every: 3}
uncertain:
  luck: choice(0.1, 0.2, 0.3)
members: 5
metrics: {left: final(Human)}
fields: {of: [Zombie], bins: 2}
