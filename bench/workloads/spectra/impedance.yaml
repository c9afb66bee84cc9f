name: impedance
# The peers are given log(w) and 1/sqrt(2*w) ready-made. The generated solver works them out in each fit.
data: [w, log_w, warburg, re, im]
parameters:
  Rs: {start: 1}
  Rct: {start: 1}
  W: {start: 1}
  Q: {start: 1}
  n: {start: 1}
let:
  s: 1i*w
model: re + 1i*im ~ Rs + 1/(1/(Rct + W/sqrt(s)) + Q*s^n)
