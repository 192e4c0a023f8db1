# The first case of the lattice, for 2,000 hours.
model: ../../examples/agents/lattice.yaml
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
time: {end: 2000, every: 100}
members: 32
