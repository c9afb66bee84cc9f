data: [t, y]
constants:
  zero: 0
  big: exp(1000)
  later: t + sooner
  sooner: 1
parameters:
  a: 1
  k: sqrt(-1)
let:
  u: t/zero
model: y ~ a*exp(-k*t) + log(zero) + 1
