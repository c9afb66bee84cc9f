# methods: auto secant-lm secant-dogleg
data: [t, y]
functions:
  fall: {import: suites/features/user, name: Fall, derivatives: [FallSlope]}
parameters: {a: 3, k: 1, c: 0}
model: y ~ a*fall(k*t) + c
