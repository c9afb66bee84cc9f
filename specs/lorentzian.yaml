name: lorentzian
description: Lorentzian peak or dip on a constant baseline.
data: [x, y]
parameters:
  baseline: peak_base(x, y)
  height: peak_height(x, y)
  centre: peak_at(x, y)
  fwhm:
    start: peak_width(x, y)
    min: 0
model: y ~ baseline + height/(1 + 4*((x - centre)/fwhm)^2)
derived:
  hwhm: fwhm/2
  area: pi/2*height*fwhm
