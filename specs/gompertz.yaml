name: gompertz
description: Gompertz growth from a constant baseline. A negative height falls.
data: [x, y]
parameters:
  baseline: {}
  height: {}
  inflection: step_at(x, y)
  # A gentle step responds to all the rows, and the fit steepens it. A steep one would settle between two noisy rows.
  rate:
    start: 3/min(inflection - min(x), max(x) - inflection)
    min: 0
model: y ~ baseline + height*exp(-exp(-rate*(x - inflection)))
derived:
  plateau: baseline + height
  max_slope: height*rate/exp(1)
  lag: inflection - 1/rate
