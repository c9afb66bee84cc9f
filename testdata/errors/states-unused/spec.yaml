data: [t, y]
parameters: {k: 1}
time: t
states:
  a: {initial: 1, rate: -k*a}
model: y ~ k*t
