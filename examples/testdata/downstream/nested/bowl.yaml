data: [x, y]
functions:
  square: {import: example.com/downstream/shape, name: Square}
parameters: {a: 1}
model: y ~ a*square(x)
