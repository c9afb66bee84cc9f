data: [x, y]
parameters: {a: {}, b: {}, s: {start: 1, min: 0}}
model: y ~ a + b*x
sigma: s
