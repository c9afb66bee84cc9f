data: [x, y]
tables: {ref: {}, back: {interpolate: linear}}
parameters: {a: {}, shift: 0, b: {}}
model: y ~ a*ref(x + shift) + b*back(x)
missing: skip
derived:
  peak: a*ref(5)
