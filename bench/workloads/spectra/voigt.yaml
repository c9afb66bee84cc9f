name: voigt
data: [x, y]
parameters:
  area: {start: 1}
  centre: {start: 1}
  sigma: {start: 1}
  gamma: {start: 1}
  c: {start: 1}
model: y ~ area*voigt(x - centre, sigma, gamma) + c
