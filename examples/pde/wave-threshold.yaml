# The wave's speed tends to 2 sqrt(1 - lambda), and none travels from lambda = 1 on (Seland 2014, section 3.1).
model: travelling-wave.yaml
engine: pde
space:
  size: [300]
  place:
    I: {profile: 0.2 * exp(-x^2)}
pde:
  cells: [3000]
  diffusion: {S: 1, I: 1, R: 1}
time: {end: 320, every: 10}
sweep:
  lambda: [0.25, 0.5, 0.75, 1, 1.5]
metrics:
  speed: 100 / (first_time(probe(R, 250) > 0.1) - first_time(probe(R, 150) > 0.1))
  reached: final(probe(R, 150)) > 0.1
