data: [t, y]
parameters: {a: {min: 0}, k: {start: 0.5, min: 0, max: 0.75}, c: {min: 1.1}}
model: y ~ a*exp(-k*t) + c
