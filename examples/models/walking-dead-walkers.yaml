# The outbreak of Seland's walkers (Seland 2014, chapter 4), in minutes, at 100 steps a minute.
compartments: {S: 621, I: 0, Z: zombies, R: 0}
parameters: {zombies: 1, beta: 0.01155, alpha: 0.00044, p_turn: 0.0137, running: 1, zombies_at_5: 0}
define:
  # The chances in one meeting. The first zombie has 98.64 meetings a minute among 621 humans.
  p_bite: beta * 621 / 98.64
  p_kill: alpha * 621 / 98.64
flows:
  # Walkers are bitten and killed in meetings, so only the other engines use those two rates.
  bite: S -> I @ beta * S * Z
  kill: Z -> R @ alpha * S * Z
  # A chance p in a step of 0.01 is the hazard -100 log(1 - p).
  turn: I -> Z @ -100 * log(1 - p_turn) * running * I
events:
  - {at: 3, set: {beta: 0.000011, alpha: 0.000208, p_turn: 0.015}}
  # The thesis averages over the runs that still have a zombie at minute 5.
  - {at: 5, set: {zombies_at_5: Z}}
  # Its program stops a run when no human is left, and keeps the last counts.
  - {when: S < 1, set: {running: 0}}
