data: [t, irf, y]
parameters: {a1: {}, tau1: 0.4, a2: {}, tau2: 2, delay: 0.02, c: {}}
model: y ~ a1*expconv(irf, t, 1/tau1, delay) + a2*expconv(irf, t, 1/tau2, delay) + c
