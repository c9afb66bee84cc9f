name: doseresponse
description: Four-parameter dose-response (Hill) curve. x is the dose, not its logarithm, and may be zero.
  For an inhibitor, hill is negative and ec50 is the IC50.
data: [x, y]
parameters:
  bottom: {}
  top: {}
  ec50:
    start: step_at(x, y)
    min: 0
  # The sign says whether the responses above that dose exceed the mean.
  hill: if(sum(if(x > ec50, y - mean(y), 0)) < 0, -1.2, 1.2)
let:
  effect: if(x == 0, if(hill > 0, 0, 1), logistic(hill*(log(x) - log(ec50))))
model: y ~ bottom + (top - bottom)*effect
derived:
  log10_ec50: log10(ec50)
  ec90: ec50*9^(1/abs(hill))
  span: top - bottom
