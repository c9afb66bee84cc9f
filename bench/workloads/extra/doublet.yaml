name: doublet
data: [x, y]
parameters:
  a1: {start: 1}
  mu1: {start: 1}
  w1: {start: 1}
  a2: {start: 1}
  mu2: {start: 1}
  w2: {start: 1}
  c: {start: 1}
model: y ~ a1*exp(-0.5*((x - mu1)/w1)^2) + a2*exp(-0.5*((x - mu2)/w2)^2) + c
