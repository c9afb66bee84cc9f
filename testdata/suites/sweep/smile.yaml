data: [x, y]
parameters: {a: {start: 50, min: 0}, b: {start: 100, min: 0}, rho: 0.1, m: 0.1, s: {start: 0.4, min: 0}}
model: y ~ a + b*(rho*(x - m) + sqrt((x - m)^2 + s^2))
loss: poisson
