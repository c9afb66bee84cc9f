name: decayl1
data: [t, y]
parameters:
  a: {start: 1}
  k: {start: 1}
  c: {start: 1}
model: y ~ a*exp(-k*t) + c
loss: l1
