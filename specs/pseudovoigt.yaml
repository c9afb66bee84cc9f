name: pseudovoigt
description: Pseudo-Voigt peak or dip on a constant baseline. eta is the Lorentzian share of the height.
data: [x, y]
parameters:
  # The extreme of y that is nearer to its mean and to its values at the two ends.
  baseline:
    start: if((argmin(y, x) + argmax(y, x) + 4*mean(y))/3 < min(y) + max(y), min(y), max(y))
  height: min(y) + max(y) - 2*baseline
  centre: argmax(x, abs(y - baseline))
  # From the distance to the nearest row that is well down the side.
  fwhm:
    start: 1.7*min(if(x != centre && (y - baseline)/height < 0.35, abs(x - centre), max(x) - min(x)))
    min: 0
  eta: {start: 0.5, min: 0, max: 1}
let:
  square: 4*((x - centre)/fwhm)^2
model: y ~ baseline + height*(eta/(1 + square) + (1 - eta)*exp(-log(2)*square))
derived:
  area: height*fwhm/2*(eta*pi + (1 - eta)*sqrt(pi/log(2)))
