name: doseresponse
description: Four-parameter dose-response (Hill) curve. x is the dose, not its logarithm, and may be zero.
  For an inhibitor, hill is negative and ec50 is the IC50.
data: [x, y]
parameters:
  bottom: {}
  top: {}
  # The dose whose response is nearest half height.
  ec50:
    start: argmax(x, if(x > 0, (y - min(y))*(max(y) - y), -1))
    min: 0
  # The sign says whether the greatest response comes at a higher dose than the least.
  hill: if(argmax(x, y) < argmin(x, y), -1, 1)
let:
  effect: if(x == 0, if(hill > 0, 0, 1), logistic(hill*(log(x) - log(ec50))))
model: y ~ bottom + (top - bottom)*effect
derived:
  log10_ec50: log10(ec50)
  ec90: ec50*9^(1/abs(hill))
  span: top - bottom
