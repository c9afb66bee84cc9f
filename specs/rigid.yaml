name: rigid
description: |
  The rotation and shift that take one set of points in space to their matches in another.
  w is the axis times the angle.
data: [px, py, pz, qx, qy, qz]
parameters:
  w: {size: 3, start: 0}
  t: {size: 3}
let:
  p: [px, py, pz]
  q: [qx, qy, qz]
model: q ~ rotation(w) @ p + t
derived:
  angle: norm(w)
