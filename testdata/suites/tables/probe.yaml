description: Each parameter is a coordinate, so the Jacobian has the tables' derivatives.
tables:
  one: {}
  two: {axes: 2}
  three: {axes: 3}
  flat: {axes: 3, interpolate: linear}
parameters: {u: 1, v: 1, w: 1}
residuals: [one(u), two(u, v), three(u, v, w), flat(u, v, w)]
