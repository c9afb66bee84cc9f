name: recovery
data: [t, y]
parameters:
  m: {start: 1, min: 0}
  depth: {start: 1, min: 0, max: 2.5}
  t1: {start: 1, min: 0.01, max: 10}
model: y ~ m*(1 - depth*exp(-t/t1))
