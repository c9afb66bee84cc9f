name: logistic
description: Logistic step from a constant baseline. A negative height falls.
data: [x, y]
parameters:
  baseline: {}
  height: {}
  midpoint: step_at(x, y)
  # A gentle step responds to all the rows, and the fit steepens it. A steep one would settle between two noisy rows.
  rate:
    start: 4/min(midpoint - min(x), max(x) - midpoint)
    min: 0
model: y ~ baseline + height*logistic(rate*(x - midpoint))
derived:
  plateau: baseline + height
  max_slope: height*rate/4
  width: log(81)/rate # from 10% to 90% of the height
