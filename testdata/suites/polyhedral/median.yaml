description: The geometric median, at which no residual is zero.
data: [u, v]
parameters: {a: 0, b: 0}
residual: hypot(u - a, v - b)
loss: l1
