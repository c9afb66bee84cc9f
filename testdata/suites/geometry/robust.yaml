# methods: auto bfgs
data: [px, py, pz, qx, qy, qz]
inputs: {last: {size: 3}, mixing: {size: [3, 3]}, share: {}}
parameters:
  w: {size: 3, start: last}
  t: {size: 3, start: "mean([qx, qy, qz] - [px, py, pz])"}
residual: mixing @ (rotation(w) @ [px, py, pz] + t - [qx, qy, qz])
loss: {cauchy: share*std(px)}
missing: skip
