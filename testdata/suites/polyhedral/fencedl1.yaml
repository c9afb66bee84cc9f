data: [u, v, w, y, s]
inputs: [most, total]
parameters:
  a: {min: -1, max: 2}
  b: {min: 0}
  c: {}
  d: {start: 1, fixed: true}
model: y ~ a*u + b*v + c*w + d
sigma: s
constraints:
  - a + 2*b <= most
  - a + b + c == total
  - 3*a + 3*b + 3*c == 3*total
loss: l1
