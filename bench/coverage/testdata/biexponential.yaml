name: biexponential
data: [x, y]
parameters: {a1: {}, k1: 1, a2: {}, k2: 1}
model: y ~ a1*exp(-k1*x) + a2*exp(-k2*x)
