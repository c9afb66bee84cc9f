data: [t, y]
parameters:
  a: *positive
  k: {<<: 1}
model: y ~ a*exp(-k*t)
