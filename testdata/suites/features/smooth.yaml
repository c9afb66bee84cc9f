data: [t, y]
parameters:
  c: {size: 7}
model: y ~ spline(t, c, [0, 1, 2.5, 4, 6])
