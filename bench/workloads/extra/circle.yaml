name: circle
data: [c, s, y]
parameters:
  cx: {start: 1}
  cy: {start: 1}
  r: {start: 1}
model: y ~ cx*c + cy*s + sqrt(r^2 - (cx*s - cy*c)^2)
