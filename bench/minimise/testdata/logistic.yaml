description: Logistic regression on two predictors.
method: bfgs
data: [u, v, y]
parameters: {a: 0, b: 0, c: 0}
let:
  z: a + b*u + c*v
objective: log(1 + exp(z)) - y*z
