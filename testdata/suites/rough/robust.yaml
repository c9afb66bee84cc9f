data: [t, y]
parameters: {a: 1, k: 1, c: 1}
model: y ~ a*exp(-k*t) + c
loss: {huber: 1}
