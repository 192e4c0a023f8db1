# A stiff ensemble: World War Z with uncertain rates.
model: ../../examples/ode/world-war-z.yaml
ode: {rtol: 1e-6, atol: 1e-9}
time: {end: 30, every: 1}
uncertain:
  tr: uniform(5, 15)
  w: uniform(0.2, 0.4)
members: 10000
