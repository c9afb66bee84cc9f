name: layer
description: Every function that has vector forms of its parts, under a loss, with gaps in the data.
data: [w, re, im]
parameters: {r: 1.5, tau: 0.7, n: 0.7}
let:
  u: sqrt(0.1 + 1i*w*tau)
model: re + 1i*im ~ r*tanh(u)/u + (1 + 1i*w)^-n
loss: {cauchy: 0.02}
missing: skip
