name: decayodr
data: [t, y]
parameters:
  a: {start: 1}
  k: {start: 1}
  c: {start: 1}
model: y ~ a*exp(-k*t) + c
sigma: 0.05
sigma_x: {t: 0.02}
