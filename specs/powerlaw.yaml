name: powerlaw
description: Power law. x must not be negative.
data: [x, y]
parameters:
  a: {}
  # The slope on log-log axes. Weights of y^2 undo the logarithm's stretching of the noise.
  b:
    start: sum(weight*(log_x - sum(weight*log_x)/sum(weight))*log_y) /
      sum(weight*(log_x - sum(weight*log_x)/sum(weight))^2)
let:
  weight: if(x > 0, y^2, 0)
  log_x: if(x > 0, log(x), 0)
  log_y: if(y != 0, log(abs(y)), 0)
model: y ~ a*x^b
derived:
  doubling_factor: 2^b
