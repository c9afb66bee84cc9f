data: [f, re, im]
parameters: {a: 1}
model: re + 1i*im ~ a/(1 + 1i*f)
loss: l1
sigma: [1, 2]
sigma_x: {f: 0.1}
