data: [t, u, y]
parameters: {a: 1, k: 1}
objective: (y - a*expconv(u, t, k))^2
