data: [x, y, n]
tables: {psf: {axes: 3}}
parameters:
  photons: sum(n - min(n))
  x0: 4
  y0: 4
  z0: 4
  base: min(n) + 1
model: n ~ photons*psf(z0, y - y0 + 6, x - x0 + 6) + base
loss: poisson
