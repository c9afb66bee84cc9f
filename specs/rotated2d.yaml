name: rotated2d
description: Elliptical Gaussian spot at any angle, bright or dark, on a constant baseline.
  The angle is that of the major axis, in radians from the x axis towards the y axis.
data: [x, y, z]
# The fit is of two widths and a correlation, which unlike an angle stay determined for a round spot.
parameters:
  baseline: peak_base(x, y, z)
  height: peak_height(x, y, z)
  x0: peak_at(x, y, z)
  y0: peak_at(y, x, z)
  sigma_x:
    start: peak_width(x, y, z)/sqrt(8*log(2))
    min: 0
  sigma_y:
    start: peak_width(y, x, z)/sqrt(8*log(2))
    min: 0
  rho: {start: 0, min: -1, max: 1}
let:
  u: (x - x0)/sigma_x
  v: (y - y0)/sigma_y
model: z ~ baseline + height*exp(-(u^2 + (v - rho*u)^2/(1 - rho^2))/2)
derived:
  sigma_major: sqrt((sigma_x^2 + sigma_y^2 + hypot(sigma_x^2 - sigma_y^2, 2*rho*sigma_x*sigma_y))/2)
  sigma_minor: sigma_x*sigma_y*sqrt(1 - rho^2)/sigma_major
  angle: atan2(2*rho*sigma_x*sigma_y, sigma_x^2 - sigma_y^2)/2
  volume: 2*pi*height*sigma_major*sigma_minor
