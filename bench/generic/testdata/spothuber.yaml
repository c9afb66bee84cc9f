name: spothuber
data: [u, v, y]
parameters:
  a: {start: 1}
  u0: {start: 1}
  v0: {start: 1}
  w: {start: 1}
  c: {start: 1}
model: y ~ a*exp(-((u - u0)^2 + (v - v0)^2)/(2*w^2)) + c
loss: {huber: 15}
