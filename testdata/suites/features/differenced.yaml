data: [t, y]
functions:
  decay: {import: suites/features/user, name: Decay, args: 2}
parameters: {a: 3, k: 1, c: 0}
model: y ~ a*decay(k, t) + c
