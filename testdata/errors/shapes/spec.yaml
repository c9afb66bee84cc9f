data: [x, y, z]
inputs: {M: {size: [2, 3]}, cube: {size: [2, 2, 2]}, f: 800}
parameters:
  v: {size: 3, start: "[1, 2]*2"}
  k: 1
let:
  p: [x, y]
  sum: p + v
  product: M @ p
  scaled: k @ v
  mixed: M*v
  ragged: [[1, 2], [3]]
  deep: [M, M]
  beyond: M[2][0] + v[3] + k[0]
  pair: M[0, 1]
  picked: v[2*x] + v[k]
  dotted: dot(p, v) + cross(p, v)
  turned: rotation(p) + norm(x, y)
  empty: 2*[]
model: p ~ v
derived:
  matrix: transpose(M)
