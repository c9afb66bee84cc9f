data: [t, y]
parameters: {a: 2, b: 0.5, k: 0.3, c: 1}
model: y ~ a*exp(b - k*t) + c
derived: {height: a*exp(b), ratio: a/b}
