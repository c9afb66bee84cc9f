name: gompertz
description: Gompertz growth from a constant baseline. A negative height falls.
data: [x, y]
parameters:
  baseline: {}
  height: {}
  # The row nearest half height.
  inflection: argmin(x, abs(2*y - min(y) - max(y)))
  # From the distance to the nearest row that is close to either plateau.
  rate:
    start: 1/min(if(x != inflection && abs(2*y - min(y) - max(y)) > 0.7*(max(y) - min(y)), abs(x - inflection), max(x) - min(x)))
    min: 0
model: y ~ baseline + height*exp(-exp(-rate*(x - inflection)))
derived:
  plateau: baseline + height
  max_slope: height*rate/exp(1)
  lag: inflection - 1/rate
