data: [X, Y, u, v]
parameters:
  f: {size: 2, start: 700}
  centre: {size: 2, start: [320, 240]}
  k: {size: 2, start: 0}
  w: {size: 3, start: 0}
  t: {size: 3, start: [0, 0, 0.5]}
let:
  seen: rotation(w) @ [X, Y, 0] + t
  ray: [seen[0], seen[1]]/seen[2]
  r2: dot(ray, ray)
model: [u, v] ~ f*ray*(1 + k[0]*r2 + k[1]*r2^2) + centre
