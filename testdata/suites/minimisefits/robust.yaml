# methods: lm newton dfp
name: robust
data: [t, y, s]
parameters: {a: 1, k: 1, b: 1.5}
model: y ~ a*exp(-k*t^b)
sigma: s
loss: {cauchy: 1}
