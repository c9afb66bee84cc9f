name: breaks
data: [x, y]
parameters: {a: {}, b: {}, c: {}, d: {}, p: {}, q: {}}
model: y ~ a + b*x + c*max(x - p, 0) + d*max(x - q, 0)
