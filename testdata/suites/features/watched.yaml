# methods: auto nelder-mead
data: [t, y]
functions:
  fall: {import: suites/features/user, name: Watched}
parameters: {a: 3, k: 1}
model: y ~ a*fall(k*t)
