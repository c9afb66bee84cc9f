name: gaussian2d
description: Round Gaussian spot in two dimensions, bright or dark, on a constant baseline.
data: [x, y, z]
parameters:
  # The extreme of z that is nearer to its mean and to its value in a corner.
  baseline:
    start: if((argmax(z, abs(x - mean(x)) + abs(y - mean(y))) + 3*mean(z))/2 < min(z) + max(z), min(z), max(z))
  height: min(z) + max(z) - 2*baseline
  x0: argmax(x, abs(z - baseline))
  y0: argmax(y, abs(z - baseline))
  # From the distance to the nearest row that is well down the side.
  sigma:
    start: sqrt(min(if((z - baseline)/height < 0.35, (x - x0)^2 + (y - y0)^2, (max(x) - min(x))^2)))
    min: 0
model: z ~ baseline + height*exp(-((x - x0)^2 + (y - y0)^2)/(2*sigma^2))
derived:
  fwhm: sqrt(8*log(2))*sigma
  volume: 2*pi*height*sigma^2
