data: [x, y]
parameters:
  v: max(y)
  k: {start: median(x), min: 0}
model: y ~ v*x/(k + x)
loss: {cauchy: 0.2}
