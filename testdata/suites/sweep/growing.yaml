data: [x, y]
parameters: {a: {start: 50, min: 0}, k: {start: 1, min: 0}, c: {start: 10, min: 0}, share: {start: 0.05, min: 0}}
model: y ~ a*exp(-k*x) + c
sigma: hypot(1, share*fitted)
