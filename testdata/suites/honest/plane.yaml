data: [u, v, y]
parameters: {a: 3, b: -7, c: 2}
model: y ~ a*u + b*v + c
