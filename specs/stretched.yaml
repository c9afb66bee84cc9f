name: stretched
description: Stretched exponential (Kohlrausch) over a constant background. x must not be negative.
data: [x, y]
parameters:
  a: {}
  # The row nearest half height.
  tau:
    start: argmax(x, if(x > 0, (y - min(y))*(max(y) - y), -1))
    min: 0
  beta: {start: 0.8, min: 0}
  c: {}
model: y ~ a*exp(-(x/tau)^beta) + c
derived:
  half_life: tau*log(2)^(1/beta)
  mean_time: tau*exp(lgamma(1 + 1/beta))
