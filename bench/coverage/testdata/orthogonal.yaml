name: orthogonal
data: [x, y]
parameters: {a: 1, k: 1, c: 1}
model: y ~ a*exp(-k*x) + c
sigma: 0.1
sigma_x: {x: 0.1}
