name: lorentz
data: [x, y]
parameters:
  a: {start: 1}
  mu: {start: 1}
  w: {start: 1}
  c: {start: 1}
model: y ~ a/(1 + ((x - mu)/w)^2) + c
