data: [t, y]
parameters: {a: 1, b: 0}
model: y ~ a*t + b
sigma_x: {t: 1}
loss: linf
