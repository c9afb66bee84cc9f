name: quadratic
description: Polynomial of degree two. c[i] multiplies x^i.
data: [x, y]
parameters:
  c: {size: 3}
model: y ~ poly(x, c)
derived:
  vertex_x: -c[1]/(2*c[2])
  vertex_y: poly(vertex_x, c)
