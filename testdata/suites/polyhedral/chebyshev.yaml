data: [t, y]
parameters: {c: {size: 12}}
model: y ~ poly(t, c)
loss: linf
