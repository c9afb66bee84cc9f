data: [x, y]
parameters: {a: 5, k: {start: 1, min: 0}, c: {start: 1, min: 0}}
model: y ~ a*exp(-k*x) + c
derived: {area: a/k}
loss: poisson
