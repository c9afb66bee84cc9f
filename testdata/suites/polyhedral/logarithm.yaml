data: [t, y]
parameters: {a: 1, b: 5}
model: y ~ a*log(t + b)
loss: l1
