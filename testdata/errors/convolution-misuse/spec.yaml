data: [t, u, y]
parameters: {k: "expconv(u, t, 1)", a: 1}
let:
  fitted_input: expconv(a*u, t, k)
  fitted_time: expconv(u, t - a, k)
  rate_by_row: expconv(u, t, k*t)
  delay_by_row: expconv(u, t, k, u)
  few: expconv(u, t)
  nested: expconv(expconv(u, t, 1), t, k)
  complex_rate: expconv(u, t, 1i*k)
  constant_time: expconv(u, 3, k)
model: y ~ a*expconv(u, t, k)
sigma: expconv(u, t, 1)
