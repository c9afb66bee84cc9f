name: voigt
description: Voigt peak or dip on a constant baseline. sigma is the standard deviation of its Gaussian part,
  and gamma is the half width of its Lorentzian part.
data: [x, y]
parameters:
  baseline: peak_base(x, y)
  area: {}
  centre: peak_at(x, y)
  # The two parts start equally wide. The line is then 1.64 times as wide as either.
  sigma:
    start: peak_width(x, y)/1.64/sqrt(8*log(2))
    min: 0
  gamma:
    start: peak_width(x, y)/1.64/2
    min: 0
model: y ~ baseline + area*voigt(x - centre, sigma, gamma)
derived:
  height: area*voigt(0, sigma, gamma)
  fwhm_gaussian: sqrt(8*log(2))*sigma
  fwhm_lorentzian: 2*gamma
  # Olivero and Longbothum's formula, which is within 0.03%.
  fwhm: 0.5346*fwhm_lorentzian + sqrt(0.2166*fwhm_lorentzian^2 + fwhm_gaussian^2)
