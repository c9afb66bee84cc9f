name: cubic
description: Polynomial of degree three. c[i] multiplies x^i; for another degree, change the size.
data: [x, y]
parameters:
  c: {size: 4}
model: y ~ poly(x, c)
derived:
  inflection_x: -c[2]/(3*c[3])
  inflection_y: poly(inflection_x, c)
