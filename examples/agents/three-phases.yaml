# Three towns over 34 minutes, in which people first wander, then flee, and then fight (Seland 2014, chapter 4).
# The chase begins at minute 3. From 33 to 33.5 humans stand, and are stronger the more of them share a square.
model: ../models/walking-dead-walkers.yaml
engine: agents
space:
  size: [100, 100]
  walls: periodic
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
      sight: if(t < 3, 0, 30)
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
members: 400
metrics:
  humans: final(S)
given: zombies_at_5 > 0
