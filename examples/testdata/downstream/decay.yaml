data: [t, y]
parameters:
  a: {}
  k: {start: 3/max(t), min: 0}
  c: {}
model: y ~ a*exp(-k*t) + c
