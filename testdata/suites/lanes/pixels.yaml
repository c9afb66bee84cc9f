data: [x, y, z]
parameters:
  photons: {start: sum(z) - 49*min(z) + 1}
  x0: {start: "argmax(x, z)"}
  y0: {start: "argmax(y, z)"}
  w: {start: 1.2, min: 0.3}
  base: {start: (min(z) + mean(z))/2 + 0.5, min: 0}
let:
  share(u): (erf((u + 0.5)/(sqrt(2)*w)) - erf((u - 0.5)/(sqrt(2)*w)))/2
model: z ~ base + photons*share(x - x0)*share(y - y0)
loss: poisson
