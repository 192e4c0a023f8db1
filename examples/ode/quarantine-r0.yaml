# For 'horde analyze': R0 against mu in the modified quarantine model (Islam 2021), where the dead stay dead.
model: quarantine.yaml
set: {zeta: 0}
time: {end: 1000, every: 10}
sweep:
  mu: {from: 0, to: 0.3, step: 0.02}
stability: {infected: [E, Z, Q], infections: [bite]}
