name: poles
data: [x, y]
parameters: {a: {}, b: {}, p: {}, q: {}}
model: y ~ a/(x - p) + b/(q - x)
