name: gamma
description: The likelihood of a gamma distribution whose mean and shape are constrained.
data: [x]
parameters:
  shape: {start: 1, min: 0.01}
  rate: {start: 1, min: 0.01}
objective: lgamma(shape) - shape*log(rate) - (shape - 1)*log(x) + rate*x
constraints:
  - shape/rate == 2
  - shape <= 30
derived:
  bits: log2(shape)
