name: crossing
parameters:
  x: 1
  y: 0.5
residuals:
  - x^2 + y^2 - 8
  - x - y
