# methods: auto lm bfgs
data: [px, py, pz, qx, qy, qz]
parameters:
  w: {size: 3, start: 0}
  t: {size: 3}
model: [qx, qy, qz] ~ rotation(w) @ [px, py, pz] + t
derived:
  first: w[0]
