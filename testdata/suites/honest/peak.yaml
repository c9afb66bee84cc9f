data: [x, y]
parameters: {a: 1, mu: 0, w: 1}
model: y ~ a*exp(-0.5*((x - mu)/w)^2)
