data: [t, u, y]
parameters: {k: 1}
model: y ~ k*held(u)
