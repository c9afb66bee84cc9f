# methods: auto bfgs
name: classes
description: Logistic regression, in the form that overflows.
data: [x, y]
parameters: {a: 0, b: 0}
objective: log(1 + exp(a*x + b)) - y*(a*x + b)
