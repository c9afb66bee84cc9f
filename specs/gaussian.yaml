name: gaussian
description: Gaussian peak or dip on a constant baseline.
data: [x, y]
parameters:
  baseline: peak_base(x, y)
  height: peak_height(x, y)
  centre: peak_at(x, y)
  sigma:
    start: peak_width(x, y)/sqrt(8*log(2))
    min: 0
model: y ~ baseline + height*exp(-((x - centre)/sigma)^2/2)
derived:
  fwhm: sqrt(8*log(2))*sigma
  area: sqrt(2*pi)*height*sigma
