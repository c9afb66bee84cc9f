data: [t, y]
parameters:
  a: 1
  k: 1
model: y ~ a*exp(-k*t)
constraints:
  - a + k
  - a > 0
  - 0 <= k <= 1
  - 1 <= 2
  - {a: 1}
