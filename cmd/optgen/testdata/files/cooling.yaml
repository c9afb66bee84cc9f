name: cooling
data: [t, y, s]
inputs: [room]
parameters:
  a: {start: max(y) - room}
  k: {start: 3/max(t), min: 0}
model: y ~ a*exp(-k*t) + room
sigma: s
derived:
  half_life: log(2)/k
