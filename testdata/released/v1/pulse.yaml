name: pulse
description: A peak on a step and a drift, fitted by variable projection with bounds and known errors.
data: [x, y, dy]
parameters:
  height: {}
  centre: {start: "argmax(x, y)", min: 0.5, max: 9}
  width: {start: 1, min: 0.01}
  step: {}
  power: {start: 0.5, min: 0, max: 0.6}
model: y ~ height*exp(-((x - centre)/width)^2/2) + step*erfc((centre - x)/width) + x^power*cos(power*x/8)
sigma: dy
derived:
  area: height*width*sqrt(2*pi)
  decades: log10(height)
