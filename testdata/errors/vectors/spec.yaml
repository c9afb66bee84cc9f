data: [t, y]
parameters:
  a: {size: 0}
  b: {size: 2.5}
  c: {size: 3, start: [1, 2]}
  d: {start: [1, 2]}
  f: {size: 2, start: [1, -1], min: 0}
  g: {size: 3, start: -1, min: 0}
model: y ~ poly(t, a) + b[0] + c[3] + d[0] + f + spline(t, g, [0, 1])
