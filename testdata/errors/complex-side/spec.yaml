data: [f, re, im]
parameters: {a: 1}
residual: re + 1i*im - a/(1 + 1i*f)
loss: {huber: 1, side: above}
