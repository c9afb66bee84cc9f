data: [t, y]
parameters: {a: {start: 10, min: 0}, k: {start: 0.2, min: 0}, c: {start: 1, min: 0}}
model: y ~ a*exp(-k*t) + c
loss: poisson
