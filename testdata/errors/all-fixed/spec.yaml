data: [t, y]
parameters:
  a: {fixed: true}
  k: {start: 1, fixed: true}
model: y ~ a*exp(-k*t)
