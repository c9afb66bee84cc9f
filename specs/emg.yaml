name: emg
description: Exponentially modified Gaussian, a peak or dip that tails to the right.
  centre and sigma are those of the Gaussian before it is smeared.
data: [x, y]
parameters:
  baseline: peak_base(x, y)
  area: {}
  centre: peak_at(x, y)
  sigma:
    start: peak_width(x, y)/3
    min: 0
  # A tail that starts long shrinks readily, but one that starts short hardly affects the curve.
  tau:
    start: peak_width(x, y)/1.5
    min: 0
let:
  u: (x - centre)/sigma
  ratio: sigma/tau
  z: (ratio - u)/sqrt(2)
  # For large z the exponential overflows while erfc underflows. There exp(z^2) moves
  # from one to the other, and exp(z^2)*erfc(z) is given by its asymptotic series.
  far: max(z, 20)
  q: 1/(2*far^2)
  series: (1 - q*(1 - 3*q*(1 - 5*q*(1 - 7*q*(1 - 9*q*(1 - 11*q))))))/(sqrt(pi)*far)
  shape: exp(if(z < 20, ratio*(ratio/2 - u), -u^2/2))*if(z < 20, erfc(z), series)
model: y ~ baseline + area/(2*tau)*shape
derived:
  mean: centre + tau
  std: hypot(sigma, tau)
  skewness: 2*(tau/std)^3
