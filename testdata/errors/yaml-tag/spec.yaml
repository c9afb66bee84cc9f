data: [t, y]
parameters:
  a: 1
  k: 1
model: !formula y ~ a*exp(-k*t)
