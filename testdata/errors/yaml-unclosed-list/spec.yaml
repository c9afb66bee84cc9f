data: [t, y
parameters:
  a: 1
model: y ~ a*exp(-k*t)
