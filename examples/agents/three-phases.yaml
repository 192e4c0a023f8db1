# 34 minutes: all wander until 3, chase and flee until 33, and then humans stand and fight, and do better where they are
# dense (Seland 2014, chapter 4). The map, the groups' widths,
# the range of sight and the law of strength in numbers are ours.
model:
  compartments: {S: 621, I: 0, Z: 1, R: 0}
  parameters: {beta: 0.01155, rho: 1.37, alpha: 0.00044, sight: 0, pace: 83, courage: 0}
  flows:
    bite: S -> I @ beta * S * Z
    turn: I -> Z @ rho * I
    kill: Z -> R @ (alpha + courage * S / 621) * S * Z
  events:
    - {at: 3, set: {beta: 0.000011, rho: 1.5, alpha: 0.000208, sight: 10}}
    - {at: 33, set: {pace: 0, courage: 0.0073, beta: 0.001}}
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
time: {end: 34, every: 1}
members: 40
outputs:
  - S
  - Z
  - indoors: weighted(S, buildings) / S
metrics:
  humans: final(S)
  indoors: final(weighted(S, buildings) / S)
