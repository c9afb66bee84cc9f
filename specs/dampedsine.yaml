name: dampedsine
description: Damped sine wave about a constant level.
  It equals amplitude*exp(-damping*t)*sin(2*pi*frequency*t + phase) + c, where t is x - x0.
data: [x, y]
parameters:
  a: {}
  b: {}
  frequency:
    start: wave_frequency(x, y)
    min: 0
  damping: wave_damping(x, y)
  c: {}
  # The origin is zero, unless the data lie so far from there that exp could overflow.
  x0:
    start: if(abs(min(x)) > 2*(max(x) - min(x)), min(x), 0)
    fixed: true
let:
  t: x - x0
  angle: 2*pi*frequency*t
model: y ~ exp(-damping*t)*(a*sin(angle) + b*cos(angle)) + c
derived:
  amplitude: hypot(a, b)
  phase: atan2(b, a)
  period: 1/frequency
  quality: pi*frequency/damping
