# methods: auto secant-lm
data: [x, y]
parameters: {a: 5, k: {start: 1, min: 0}, c: {start: 1, min: min(y) - 1}}
model: y ~ a*exp(-k*x) + c
where: x > 0.1 && abs(x - 3) > 0.5
missing: skip
