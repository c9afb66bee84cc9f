# methods: golden
name: scalar
description: One free variable between bounds. The fixed parameter picks the curve.
inputs: [at]
parameters:
  which: {start: 0, fixed: true}
  x: {start: 1, min: -10, max: 10}
objective: >-
  if(which == 0, exp(x) - at*x,
  if(which == 1, abs(x - at) + 0.5*x,
  if(which == 2, (x - at)^4,
  x - at*log(x))))
