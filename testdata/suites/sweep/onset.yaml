data: [x, y]
parameters: {a: 50, tau: 2, t0: 1, c: 10}
model: y ~ c + if(x < t0, 0, a*(1 - exp(-(x - t0)/tau)))
