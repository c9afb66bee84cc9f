data: [t, y]
parameters: {k: 1}
time: t
model: y ~ k*t
