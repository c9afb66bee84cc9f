data: [y, n, on, type, math, rt, d]
inputs: [i, 速度]
parameters:
  k: 1
  K: 1
  lambda: 1
  τ: 1
  _: 1
  x: {size: 2}
let:
  func: k*n + K*on
  e: exp(-type/τ)
  min: lambda*e + 0*rt
model: y ~ func + min + _*math + x[0]*d + x[1]*i*速度*rt
derived:
  range: k + K
  Range: k - K
