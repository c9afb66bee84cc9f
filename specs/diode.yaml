name: diode
description: Single-diode equation of a solar cell or module, with series and shunt resistance. x is the voltage and y the
  current. n_vt is the ideality factor times the thermal voltage times the number of cells in series.
data: [x, y]
parameters:
  # This is 1 if the current falls as the voltage rises, as that of a generator does, and -1 if it rises.
  direction:
    start: if(sum((x - mean(x))*y) > 0, -1, 1)
    fixed: true
  photocurrent: direction*argmin(y, abs(x))
  # At the end of a sweep the voltage is about 20 times n_vt, and a few percent of it fall across the series resistance.
  n_vt:
    start: max(x)/20
    min: 0
  r_series:
    start: 0.05*max(x)/(max(y) - min(y))
    min: 0
  g_shunt:
    start: 0.01*(max(y) - min(y))/max(x)
    min: 0
  log_saturation: log(max(y) - min(y)) - (max(x) + r_series*min(direction*y))/n_vt
let:
  divider: 1 + r_series*g_shunt
  source: photocurrent + exp(log_saturation)
  exponent: log_saturation + (x + r_series*source)/(n_vt*divider)
  w: lambertw(r_series/(n_vt*divider)*exp(exponent))
# The last term is usually written n_vt/r_series*w, which is 0/0 without a series resistance.
model: y ~ direction*(source - g_shunt*x - exp(exponent - w))/divider
derived:
  saturation: exp(log_saturation)
  r_shunt: 1/g_shunt
