data: [x, y]
parameters: {a: 1, s: 1}
residual: y - a*x
sigma: s*fitted
