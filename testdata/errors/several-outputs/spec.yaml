data: [t, u, v]
parameters: {a: 1}
model:
  - u ~ a*t
  - v*a ~ t
  - [v ~ t]
sigma: [1, -2]
sigma_x: {t: 0.1}
covariance: true
