data: [x, y]
parameters: {a: 1, mu: 3, w: 1, c: 1}
model: y ~ a*exp(-0.5*((x - mu)/w)^2) + c
