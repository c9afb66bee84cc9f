name: edge
data: [x, y]
parameters:
  a: {start: 1}
  x0: {start: 1}
  w: {start: 1}
  c: {start: 1}
model: y ~ a*erf((x - x0)/w) + c
