name: line
description: Straight line.
data: [x, y]
parameters:
  slope: {}
  intercept: {}
model: y ~ slope*x + intercept
derived:
  x_intercept: -intercept/slope
