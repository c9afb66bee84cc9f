name: pose
description: |
  A camera's pose from points in space and their pixels (perspective-n-point).
  The camera sees a point at rotation(w) @ point + t, and looks along z. Pixels count from
  the principal point, in the units of the focal length f.
data: [X, Y, Z, u, v]
inputs: [f]
parameters:
  w: {size: 3, start: 0}
  t: {size: 3, start: "[mean(u), mean(v), f]*spread(point)/spread(pixel) - mean(point)"}
let:
  point: [X, Y, Z]
  pixel: [u, v]
  spread(p): norm(std(p))
  seen: rotation(w) @ point + t
model: pixel ~ f*[seen[0], seen[1]]/seen[2]
derived:
  angle: norm(w)
