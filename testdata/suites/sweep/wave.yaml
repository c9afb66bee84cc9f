data: [x, y]
parameters: {a: {start: 30, min: 0}, k: {start: 0.2, min: 0}, w: {start: 2, min: 0}, phase: 0.1, c: {start: 50, min: 0}}
model: y ~ a*exp(-k*x)*sin(w*x + phase) + c
