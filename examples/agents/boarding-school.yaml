# The boarding school as a random walk, with 1,000 steps of 5.7 m a day (Seland 2014, chapter 4).
# Pupils meet those in their own 5 m square, which gives the first case 1,905 meetings a day.
# The peak that the thesis reports is that of the mean of I over the outbreaks, which is lower than their own peaks.
model: ../boarding-school.yaml
engine: [ode, agents]
space: {size: [100, 100]}
agents:
  step: 0.001
  square: 5
  move:
    S: {speed: 5700}
    I: {speed: 5700}
time: {end: 15, every: 0.1}
members: 400
metrics:
  size: final(R)
  peak: peak(I)
  peak_day: peak_time(I)
given: size > 50
