data: [x, y]
parameters: {a: 1, h: {size: 2}, m: {size: 3}}
let:
  unequal: total(h*exp(-m*x))
  none: total(a*x)
  two: total(h, m)
  product(p, q): p*q
  inside: total(product(h, m))
  terms: h*x
model: y ~ a + 2*terms
derived:
  squares: product(m, m)
