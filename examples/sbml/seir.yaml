# A model from SBML, with one of its parameters swept. The numbers are illustrative.
model: seir.xml
engine: [ode, ssa]
time: {end: 200, every: 2}
sweep:
  lag: [0, 7, 14]
members: 200
outputs: [I]
metrics:
  peak: peak(amount(I))
