name: logistic
description: Logistic step from a constant baseline. A negative height falls.
data: [x, y]
parameters:
  baseline: {}
  height: {}
  # The row nearest half height.
  midpoint: argmin(x, abs(2*y - min(y) - max(y)))
  # From the distance to the nearest row that is close to either plateau.
  rate:
    start: 1.5/min(if(x != midpoint && abs(2*y - min(y) - max(y)) > 0.7*(max(y) - min(y)), abs(x - midpoint), max(x) - min(x)))
    min: 0
model: y ~ baseline + height*logistic(rate*(x - midpoint))
derived:
  plateau: baseline + height
  max_slope: height*rate/4
  width: log(81)/rate # from 10% to 90% of the height
