name: rational
data: [x, y]
parameters:
  a0: {start: 1}
  a1: {start: 1}
  a2: {start: 1}
  b1: {start: 1}
  b2: {start: 1}
model: y ~ (a0 + a1*x + a2*x^2)/(1 + b1*x + b2*x^2)
