data: [u, v, z]
parameters: {a: 1, b: 1, c: 1}
model: z ~ a*u^2 + b*v + c
sigma: 0.05
sigma_x: {u: 0.02, v: 0.03}
