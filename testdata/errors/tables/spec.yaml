data: [x, y]
tables:
  ref: {}
  cube: {axes: 4}
  smooth: {interpolate: spline}
  listed: [1, 2, 3]
  plane: {axes: 2}
parameters: {a: 1, k: 1}
time: x
states:
  c: {initial: 1, rate: -k*ref(c)}
model: y ~ a*ref(x, k) + plane(x) + ref + c
priors:
  - ref(a) ~ normal(0, 1)
