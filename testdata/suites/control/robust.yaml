data: [t, y]
parameters: {a: 4, k: 1, c: 1}
model: y ~ a*exp(-k*t) + c
loss: {huber: 0.03}
where: y < 100
missing: skip
