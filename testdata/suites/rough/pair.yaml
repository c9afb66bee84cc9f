data: [t, y]
parameters: {a: 1, j: 1, b: 1, k: 2}
model: y ~ a*exp(-j*t) + b*exp(-k*t)
