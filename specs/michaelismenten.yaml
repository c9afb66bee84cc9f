name: michaelismenten
description: Michaelis-Menten kinetics, or binding to one site. x is the concentration and y the rate.
data: [x, y]
parameters:
  vmax: {}
  # The concentration whose rate is nearest half the greatest.
  km:
    start: argmax(x, if(x > 0, abs(y)*(max(abs(y)) - abs(y)), -1))
    min: 0
model: y ~ vmax*x/(km + x)
derived:
  efficiency: vmax/km
