name: decayminimax
data: [t, y]
parameters:
  a: {start: 1}
  k: {start: 1}
  c: {start: 1}
model: y ~ a*exp(-k*t) + c
loss: linf
