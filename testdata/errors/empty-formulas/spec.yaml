data: [t, y]
parameters:
  a: 1
  k: 1
let:
  u:
  v: ''
residuals: []
sigma:
