name: ivim
description: Intravoxel incoherent motion in diffusion MRI. x is the b-value and y the signal, of which
  the share f is perfusion, with the pseudo-diffusion coefficient d_star.
data: [x, y]
parameters:
  s0: argmin(y, x)
  f: {start: 0.15, min: 0, max: 1}
  # The apparent coefficient, which the whole fall of the signal gives, is a little above d.
  # Noise can hide the fall or the last signal, so their ratio is kept from 0.01 to 0.9.
  d:
    start: -0.8*log(min(max(argmax(y, x)/max(y), 0.01), 0.9))/max(x)
    min: 0
  # Twice the apparent coefficient keeps the two terms from changing places.
  # Past the max, no row but those at zero would show the perfusion.
  d_star:
    start: 15*d
    min: -2*log(min(max(argmax(y, x)/max(y), 0.01), 0.9))/max(x)
    max: max(5/min(if(x > 0, x, max(x))), 20/max(x))
model: y ~ s0*(f*exp(-x*d_star) + (1 - f)*exp(-x*d))
derived:
  flow: f*d_star
