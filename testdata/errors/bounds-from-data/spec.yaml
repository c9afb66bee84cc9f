data: [t, y]
parameters:
  a: {min: y}
  b: {max: 2*a}
  c: {min: mean(line), max: y > 0}
let:
  line: a*t
model: y ~ line + b + c*t^2
