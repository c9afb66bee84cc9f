data: [t, y]
parameters:
  a: 1
  b: 1
  c: {size: 3}
  d: 1
let:
  u: b*t
model: y ~ a + c[1]*t + c[2]*t^2
derived:
  twice: 2*d
