# The same with the method and step behind the published table (Seland 2014, section 3.3).
model: ../models/walking-dead.yaml
ode: {method: euler, step: 0.001}
time: {end: 34, every: 1}
