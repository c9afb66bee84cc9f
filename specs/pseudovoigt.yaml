name: pseudovoigt
description: Pseudo-Voigt peak or dip on a constant baseline. eta is the Lorentzian share of the height.
data: [x, y]
parameters:
  baseline: peak_base(x, y)
  height: peak_height(x, y)
  centre: peak_at(x, y)
  fwhm:
    start: peak_width(x, y)
    min: 0
  eta: {start: 0.5, min: 0, max: 1}
let:
  square: 4*((x - centre)/fwhm)^2
model: y ~ baseline + height*(eta/(1 + square) + (1 - eta)*exp(-log(2)*square))
derived:
  area: height*fwhm/2*(eta*pi + (1 - eta)*sqrt(pi/log(2)))
