data: [px, py, pz, qx, qy, qz]
parameters:
  q: {size: 4, start: [2, 0, 0, 0]}
  t: {size: 3}
model: [qx, qy, qz] ~ rotation(q) @ [px, py, pz] + t
