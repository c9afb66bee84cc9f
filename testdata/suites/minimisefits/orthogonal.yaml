# methods: lm bfgs
name: orthogonal
data: [t, y]
parameters: {a: 1, k: 1}
model: y ~ a*exp(-k*t)
sigma_x: {t: 2}
