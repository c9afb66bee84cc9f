data: [x, y]
parameters: {c: 0, a: 1, at: 2.5}
model: y ~ c + a*max(x - at, 0)
