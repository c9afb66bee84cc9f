data: [t, y]
parameters: {k: 1}
states:
  a: {initial: 1, rate: -k*a}
model: y ~ a
