name: gaussian
description: Gaussian peak or dip on a constant baseline.
data: [x, y]
parameters:
  # The extreme of y that is nearer to its mean and to its values at the two ends.
  baseline:
    start: if((argmin(y, x) + argmax(y, x) + 4*mean(y))/3 < min(y) + max(y), min(y), max(y))
  height: min(y) + max(y) - 2*baseline
  centre: argmax(x, abs(y - baseline))
  # From the distance to the nearest row that is well down the side.
  sigma:
    start: 0.8*min(if(x != centre && (y - baseline)/height < 0.35, abs(x - centre), max(x) - min(x)))
    min: 0
model: y ~ baseline + height*exp(-((x - centre)/sigma)^2/2)
derived:
  fwhm: sqrt(8*log(2))*sigma
  area: sqrt(2*pi)*height*sigma
