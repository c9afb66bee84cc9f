data: [t, y]
parameters:
  a: {}
  k: {start: 3/max(t)}
  c: {}
model: y ~ a*exp(-k*t) + c
constraints:
  - a + c >= 7
  - a^2 + c^2 <= 4
