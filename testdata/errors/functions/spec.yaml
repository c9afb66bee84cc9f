data: [t, y]
parameters:
  a: 1
  k: 1
model: y ~ a*f(k*t) + g(t) + h(t) + i(t, t) + j(t)
functions:
  f: {import: 'a"; import "b', name: f}
  g: {import: ./local, name: G(), args: 9}
  h: {name: H, derivatives: [D, E]}
  i: {import: math, name: J0}
  j: math.J1
  exp: {import: math, name: Exp}
