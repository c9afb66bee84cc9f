name: lobe
description: A diffraction pattern, fitted by least absolute deviations.
data: [t, y]
parameters: {a: 2, w: 2}
model: y ~ a*sinc(w*t)
loss: l1
