data: [t, y]
parameters:
  a: {}
  k: {start: 3/max(t)}
  c: {}
model: y ~ a*exp(-k*t) + c
inputs: [sum, most]
constraints:
  - a + c == sum
  - 2*a + 2*c == 2*sum
  - a*k <= most
