data: [x, y]
parameters: {a: 1, s: 1}
model: y ~ a*x
sigma: s*fitted
loss: {huber: 1}
derived:
  level: fitted
