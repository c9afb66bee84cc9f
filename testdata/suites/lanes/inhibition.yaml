data: [x, y]
parameters: {v: {}, k: 1, ki: 1}
model: y ~ v*x/(k + x + x^2/ki)
