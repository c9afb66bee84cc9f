name: power
data: [x, y]
parameters:
  a: {start: 1}
  b: {start: 1}
model: y ~ a*x^b
