data: [X, Y, Z, u, v]
inputs: [f, pixels]
parameters:
  w: {size: 3, start: 0}
  t: {size: 3, start: [0, 0, 6]}
let:
  seen: rotation(w) @ [X, Y, Z] + t
model: [u, v] ~ f*[seen[0], seen[1]]/seen[2]
loss: {cauchy: pixels}
