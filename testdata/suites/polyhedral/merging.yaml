data: [t, y]
parameters: {a: 1, b: -1, k: 1, l: 2}
model: y ~ a*exp(-k*t) + b*exp(-l*t)
loss: linf
