data: [t, y]
parameters:
  a: 1
  k: 1
residual: a*exp(-k*t) - y
loss: poisson
sigma_x: {t: 1}
covariance: true
