data: [t, y]
parameters: {a: 1}
model: y ~ a*t
where: y - 1
