name: spot
description: A round spot of light on a dark background, in a patch of pixels.
data: [x, y, counts]
parameters:
  background: {}
  height: {}
  x0: argmax(x, counts)
  y0: argmax(y, counts)
  width: {start: 1.5, min: 0}
model: counts ~ background + height*exp(-((x - x0)^2 + (y - y0)^2)/(2*width^2))
