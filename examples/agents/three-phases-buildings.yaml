# The three phases again, with buildings that zombies cannot enter (Seland 2014, chapter 4).
# Zombies do not chase those who are indoors, but nothing tells humans to go there. The map is ours.
model: ../models/walking-dead-walkers.yaml
engine: agents
space:
  size: [100, 100]
  walls: periodic
  regions:
    buildings: {map: ../data/site.png, colour: black}
  place:
    S:
      - {gaussian: [15, 15], sd: 16.3, clamp: true, share: 21}
      - {gaussian: [30, 62.5], sd: 13, clamp: true, share: 200}
      - {gaussian: [62.5, 30], sd: 15.9, clamp: true, share: 400}
agents:
  step: 0.01
  square: 4
  move:
    S:
      speed: if(33 <= t < 33.5, 0, 83)
      hold: [1, 20]
      flee: Z
      from: all
      sight: if(t < 3, 0, 15)
    I: {speed: 83}
    Z:
      speed: 83
      hold: [1, 20]
      chase: S
      ignore: buildings
      sight: if(t < 3, 0, 30)
  barred: {Z: buildings}
  schedule:
    - meet: [Z, S]
      outcomes:
        bite: p_bite
        # S is on the scale of the whole area, so S times the square's share of it is the number in the square.
        kill: p_kill * if(33 <= t < 33.5, S * 4^2 / 100^2, 1)
    - move: Z
    - move: [S, I]
    - flows: turn
time: {end: 34, every: 0.5}
members: 200
outputs: [S, I, Z, R, {indoors: "weighted(S, buildings) / S"}]
metrics:
  humans: final(S)
given: zombies_at_5 > 0
fields: {at: [3, 33], of: [S, Z], bins: 25}
