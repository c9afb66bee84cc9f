description: |
  Every part of the front at once.
  go:generate false
  +build ignore
  */ "quoted"
data: [t, y, s]
inputs: [delay]
constants: {one: 1}
parameters:
  a: {start: "max(y) - min(y)"}
  k: {start: "1/(argmin(t, y) - argmax(t, y)) + 0*std(y)", min: 0}
  c: {start: "mean(y) - sum(y)/sum(1 + 0*t) + first(t) + last(y)/last(y)*delay*2", fixed: true}
let:
  since: t - delay
model: y ~ a*exp(-k*since) + one*c
sigma: s
absolute_sigma: true
