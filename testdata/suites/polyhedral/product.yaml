data: [t, y]
parameters: {a: 0, b: 0}
model: y ~ a*b*t
loss: linf
