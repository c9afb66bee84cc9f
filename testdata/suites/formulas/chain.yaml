name: chain
description: Two outputs that share a rate, with levels of their own.
data: [t, u, v, s]
parameters: {a: {}, b: {}, c: {}, k: 1}
model: [u ~ a*exp(-k*t), v ~ b*(1 - exp(-k*t)) + c]
sigma: [0.1, s]
