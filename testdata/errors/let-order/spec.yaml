data: [t, y]
parameters:
  a: 1
  k: 1
let:
  u: v*t
  v: -k
  w: w + 1
model: y ~ a*exp(u) + w
