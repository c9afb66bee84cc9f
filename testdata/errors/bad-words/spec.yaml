data: [t, y]
parameters:
  a: 1
  k: 1
model: y ~ a*exp(-k*t)
method: levenberg-marquardt
line_search: exakt
search: everywhere
absolute_sigma: yes
covariance: 1
linear: a
