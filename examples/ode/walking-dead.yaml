# An outbreak in three phases, with a counter-attack on day 33 (Seland 2014, section 2.4).
model: ../models/walking-dead.yaml
time: {end: 34, every: 1}
