name: gaussian2d
description: Round Gaussian spot in two dimensions, bright or dark, on a constant baseline.
data: [x, y, z]
parameters:
  baseline: peak_base(x, y, z)
  height: peak_height(x, y, z)
  x0: peak_at(x, y, z)
  y0: peak_at(y, x, z)
  sigma:
    start: (peak_width(x, y, z) + peak_width(y, x, z))/2/sqrt(8*log(2))
    min: 0
model: z ~ baseline + height*exp(-((x - x0)^2 + (y - y0)^2)/(2*sigma^2))
derived:
  fwhm: sqrt(8*log(2))*sigma
  volume: 2*pi*height*sigma^2
