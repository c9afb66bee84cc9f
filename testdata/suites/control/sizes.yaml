data: [t, y]
parameters: {a: 4, k: 1, c: 1}
model: y ~ a*exp(-k*t) + c
loss: l1
where: y < 100
missing: skip
