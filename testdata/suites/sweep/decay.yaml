data: [x, y]
parameters: {a: 50, k: 1, c: 10}
model: y ~ a*exp(-k*x) + c
loss: {cauchy: 2.4}
