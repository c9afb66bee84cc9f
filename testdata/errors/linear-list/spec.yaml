data: [t, y]
parameters:
  amplitude: 1
  c: {size: 2}
model: y ~ amplitude*poly(t, c)
linear: [amp, t, c, c[1], c[2]]
