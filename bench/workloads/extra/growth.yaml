name: growth
data: [t, y]
parameters:
  top: {start: 1}
  rate: {start: 1}
  mid: {start: 1}
model: y ~ top/(1 + exp(-rate*(t - mid)))
