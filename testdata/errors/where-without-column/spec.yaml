data: [t, y]
inputs: [full]
parameters: {a: 1}
model: y ~ a*t
where: full > 0
