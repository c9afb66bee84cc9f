# The model of robust.yaml, as a user writes it.
data: [X, Y, Z, u, v]
parameters:
  w: {size: 3, start: 0}
  t: {size: 3, start: 0}
let:
  seen: rotation(w) @ [X, Y, Z] + t
model: [u, v] ~ [seen[0], seen[1]]/seen[2]
loss: {cauchy: 0.002}
