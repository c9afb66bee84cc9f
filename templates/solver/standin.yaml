name: solver
description: |
  This is the stand-in for a real model, against which the templates compile and
  are tested. It has the features that add a field to the state.
data: [t, y, s]
inputs: [delay]
tables: {gain: {}}
parameters:
  a: {}
  k: {start: 3/max(t), min: 0, max: 1e3/median(t)}
  c: {}
model: y ~ a*expconv(s, t, k, delay) + c*gain(t)
where: t >= delay
sigma: s
loss: {huber: 2*median(s)}
derived:
  half_life: log(2)/k
