# For 'horde fit': a recovery rate that 51 states share, and a transmission rate, first cases and a dispersion for each of them.
model:
  strata: {state: 51}
  compartments: {"S[state]": 1e6, "I[state]": "seeds[state]", "R[state]": 0}
  parameters: {"beta[state]": 0.35, "seeds[state]": 50, "size[state]": 20, gamma: 0.25}
  flows:
    infection[state]: S[state] -> I[state] @ beta[state] * S[state] * I[state] / 1e6
    recovery[state]: I[state] -> R[state] @ gamma * I[state]
observe:
  cases[state]: negative_binomial(0.02 * incidence(infection[state]), size[state])
data: states.csv
time: {end: 210, every: 7}
outputs: []
fit:
  parameters:
    gamma: [0.05, 1]
    beta[state]: [0.1, 2]
    seeds[state]: loguniform(1, 3000)
    size[state]: loguniform(1, 500)
