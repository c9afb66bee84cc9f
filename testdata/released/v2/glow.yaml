data: [t, y]
inputs: [full]
parameters:
  a: {}
  k: {start: 3/max(t), min: 0}
  c: {}
model: y ~ a*exp(-k*t) + c
where: y < full
derived:
  half_life: log(2)/k
