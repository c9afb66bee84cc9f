data: [t, y]
parameters:
  a: {start: 1, start: 2}
parameters:
  k: 1
model: y ~ a*exp(-k*t)
method: lm
method: gn
