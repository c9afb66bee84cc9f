description: The spot that the table's is timed against.
data: [x, y, n]
parameters:
  photons: sum(n - min(n))
  x0: 4
  y0: 4
  width: 1.3
  base: min(n) + 1
model: n ~ photons/(2*pi*width^2)*exp(-((x - x0)^2 + (y - y0)^2)/(2*width^2)) + base
loss: poisson
