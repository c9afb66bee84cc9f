data: [t, y]
inputs: [top]
parameters:
  a: {start: -1, min: 0}
  b: {start: 7, max: 2*pi}
  c: {min: 1, max: 1}
  d: {min: 2, max: 1}
  f: {min: .inf, max: top}
  g: {start: .inf}
  h: {start: 1,5}
  i: {start: 0x10, min: .nan}
model: y ~ a + b + c + d + f + g + h + i
