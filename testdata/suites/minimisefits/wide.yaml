name: wide
description: Too many second derivatives to generate.
method: newton
data: [t, y]
parameters:
  c: {size: 30, start: 0}
let:
  z: spline(t, c, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27])
objective: exp(z) - y*z + log(1 + exp(z))^2 - sin(z)/10 + lgamma(y + 1)
