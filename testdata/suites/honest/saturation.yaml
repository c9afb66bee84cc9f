# methods: auto lm
data: [x, y]
parameters: {v: 1, k: 1}
model: y ~ v*x/(k + x)
