# The three phases again, with buildings that zombies cannot enter (Seland 2014, chapter 4).
# Nothing tells humans to go indoors; they gather there because nothing drives them out.
model: three-phases.yaml
engine: agents
space:
  size: [100, 100]
  regions:
    buildings: {map: ../data/site.png, colour: black}
  place:
    S:
      - {gaussian: [15, 15], sd: 10, share: 21}
      - {gaussian: [30, 62.5], sd: 10, share: 200}
      - {gaussian: [62.5, 30], sd: 10, share: 400}
    Z: {gaussian: [62.5, 30], sd: 2.5, outside: buildings}
agents:
  step: 0.01
  radius: 4
  move:
    S: {speed: pace, hold: [1, 20], flee: Z, sight: sight}
    I: {speed: 83, hold: [1, 20]}
    Z: {speed: 83, hold: [1, 20], chase: S, sight: sight}
  barred: {Z: buildings, I: buildings}
time: {end: 34, every: 1}
members: 40
outputs:
  - S
  - Z
  - indoors: weighted(S, buildings) / S
metrics:
  humans: final(S)
  indoors: final(weighted(S, buildings) / S)
fields: {at: [3, 33], of: [S, Z], bins: 25}
