data: [t, y]
parameters:
  a: 1
  k: 1
let:
  u: k*t
model: y/a ~ exp(-u) + half
sigma: u
sigma_x: {t: k}
constraints:
  - a <= y
derived:
  half: log(2)/u
  early: late
  late: a
