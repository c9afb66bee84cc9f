name: rotated2d
description: Elliptical Gaussian spot at any angle, bright or dark, on a constant baseline.
  The angle is that of the major axis, in radians from the x axis towards the y axis.
data: [x, y, z]
# The fit is of two widths and a correlation, which unlike an angle stay determined for a round spot.
parameters:
  # The extreme of z that is nearer to its mean and to its value in a corner.
  baseline:
    start: if((argmax(z, abs(x - mean(x)) + abs(y - mean(y))) + 3*mean(z))/2 < min(z) + max(z), min(z), max(z))
  height: min(z) + max(z) - 2*baseline
  x0: argmax(x, abs(z - baseline))
  y0: argmax(y, abs(z - baseline))
  # From the distance to the nearest row that is well down the side, relative to the extent of the data.
  sigma_x:
    start: std(x)*sqrt(min(if((z - baseline)/height < 0.35, ((x - x0)/std(x))^2 + ((y - y0)/std(y))^2, 4)))
    min: 0
  sigma_y: {start: sigma_x*std(y)/std(x), min: 0}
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
