data: [t, y]
parameters:
  a: 1
  k: 1
objective: (a*exp(-k*t) - y)^2
sigma: 1
loss: l1
linear: [a]
sigma_x: {t: 1}
covariance: true
constraint_method: penalty
