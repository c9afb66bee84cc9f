# methods: auto secant-lm newton nelder-mead
data: [t, y]
parameters:
  a: max(y) - median(y)
  k: {start: 2/mean(t), min: 0, max: 50/max(t)}
  c: first(y)/10 + last(y)/2
model: y ~ a*exp(-k*t) + c
where: y < 100
missing: skip
