data: [x, y]
parameters: {a: 1}
model: y ~ a*sqrt(x)
sigma: 0.01
sigma_x: {x: 0.1}
