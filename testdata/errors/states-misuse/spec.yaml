data: [t, u, y]
parameters:
  k: {start: a, max: b}
  c: {start: twice}
time: {column: tt, from: t}
states:
  a: {initial: u, rate: -k*a*1i}
  b: {initial: a, rate: expconv(u, t, k)}
  d: {initial: 1, rates: 2}
  e: 3
  f: {initial: 1}
let:
  twice: 2*a
model: y ~ c*a
sigma: a
where: b > 0
constraints: [a <= 1]
derived:
  last: a
