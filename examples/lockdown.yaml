# A lockdown that starts when hospitals fill and ends when they empty. The numbers are illustrative.
model:
  compartments: {S: 99950, I: 50, H: 0, R: 0}
  parameters: {beta: 0.4, gamma: 0.2, severe: 0.03, stay: 10, beds: 100, locked: 0}
  flows:
    infection: S -> I @ beta * if(locked, 0.3, 1) * S * I / 100000
    recovery: I -> R @ (1 - severe) * gamma * I
    admission: I -> H @ severe * gamma * I
    discharge: H -> R @ H / stay
  events:
    - {when: H > beds, set: {locked: 1}}
    - {when: H < beds / 3, set: {locked: 0}}
engine: [ode, tau-leap]
time: {end: 400, every: 2}
sweep:
  beds: [50, 100, 200]
members: 300
quantiles: [0.05, 0.95]
metrics:
  most_in_hospital: peak(H)
  first_lockdown: first_time(locked)
  days_locked: integral(locked)
