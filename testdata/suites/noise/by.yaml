# methods: dogleg bfgs
data: [x, y]
parameters:
  a: max(y)
  k: 0.3
  floor: {start: std(y)/10, min: 0}
  share: {start: 0.2, min: 0}
model: y ~ a*exp(-k*x)
sigma: hypot(floor, share*fitted)
