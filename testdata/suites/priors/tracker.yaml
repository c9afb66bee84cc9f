data: [ax, ay, d]
inputs:
  last: {size: 2}
  spread: {size: [2, 2]}
parameters:
  place: {size: 2, start: last}
model: d ~ norm(place - [ax, ay])
sigma: 0.1
absolute_sigma: true
priors:
  - place ~ normal(last, spread)
