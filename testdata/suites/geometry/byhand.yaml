# Rodrigues' formula, with the functions that must be smooth at zero.
data: [px, py, pz, qx, qy, qz]
parameters:
  w: {size: 3, start: 0}
  t: {size: 3}
let:
  p: [px, py, pz]
  angle: sqrt(w[0]^2 + w[1]^2 + w[2]^2)
model: [qx, qy, qz] ~ cos(angle)*p + sinc(norm(w))*cross(w, p) + sinc(angle/2)^2/2*dot(w, p)*w + t
