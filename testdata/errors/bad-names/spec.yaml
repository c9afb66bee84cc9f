data: [Time (s), y, “z”, [w]]
parameters:
  2a: 1
  half-life: 1
  c[0]: 1
model: y ~ t
