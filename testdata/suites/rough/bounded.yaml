data: [t, y]
parameters: {a: {start: 1, min: 0}, k: {start: 1, min: 0.2, max: 3}, c: 1}
model: y ~ a*exp(-k*t) + c
