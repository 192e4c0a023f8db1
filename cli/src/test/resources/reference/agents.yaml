# horde run --direct
# Agents that flee, chase and differ in their traits.
model:
  compartments: {S: 300, Z: 10, R: 0}
  parameters: {beta: 0.01, armed: 0, pace: 8}
  flows:
    bite: S -> Z @ beta * (1 + pulse(1, 0.3)) * S * Z
    kill: Z -> R @ 0.004 * weighted(S, armed < 0.3) * Z
    arrival: -> S @ 5
engine: agents
space:
  size: [40, 40]
  regions: {fort: {circle: [20, 20], radius: 6}}
  place:
    S: [{region: fort, share: 0.1}, {outside: fort, share: 0.2}, {gaussian: [10, 30], sd: 4, share: 0.3}]
    Z: {outside: fort}
agents:
  step: 0.05
  radius: 2
  barred: {Z: fort}
  traits:
    armed: uniform(0, 1)
    pace: normal(8, 1)
  move:
    S: {speed: pace, hold: [1, 5], flee: Z, sight: 3}
    Z: {speed: 8, chase: S, sight: 5}
time: {end: 2, every: 1}
members: 10
metrics:
  their_pace: final(weighted(S, pace) / S)
  near_fort: final(probe(S, 20, 20))
fields: {of: [Z], bins: 2}
