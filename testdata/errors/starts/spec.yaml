data: [t, y]
parameters:
  a:
  b: 2*a
  c: 2*d
  d: y/2
  f: mean(u)
  g: {start: argmax(y)}
  h: 2*g
  i: [1, 0, 2]
let:
  u: a*t
  v: mean(t)
model: y ~ u + b + c + d + f + g + h + i
