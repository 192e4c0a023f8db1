# The boarding school as a random walk: 1,000 steps of 5.7 m a day, contact within 5 m (Seland 2014, chapter 4).
model: ../boarding-school.yaml
engine: [ode, agents]
space: {size: [100, 100]}
agents:
  step: 0.001
  radius: 5
  move:
    S: {speed: 5700}
    I: {speed: 5700}
time: {end: 15, every: 0.5}
members: 200
metrics:
  outbreak: final(R) > 50
  peak: peak(I)
  # Over the runs that become outbreaks: 0 / 0 is a missing value, so the other runs are left out.
  outbreak_peak: peak * outbreak / outbreak
  outbreak_peak_day: peak_time(I) * outbreak / outbreak
