data: [f, re, im]
parameters: {a: 1}
model: re + 1i*im ~ a/(1 + 1i*f)
loss: poisson
