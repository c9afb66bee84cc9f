name: channels
description: Counts in two channels.
data: [t, u, v]
parameters: {a: 30, b: 30, k: 1}
model: [u ~ a*exp(-k*t), v ~ b*exp(-2*k*t)]
loss: poisson
