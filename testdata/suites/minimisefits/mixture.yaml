name: mixture
description: Two normal distributions that start alike, so that their weight has no effect.
data: [x]
parameters:
  w: {start: 0.5, min: 0, max: 1}
  a: 1
  b: 1
  s: {start: 1, min: 0}
objective: log(s) - log(w*exp(-0.5*((x - a)/s)^2) + (1 - w)*exp(-0.5*((x - b)/s)^2))
