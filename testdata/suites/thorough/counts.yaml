name: counts
data: [x, y]
parameters: {c: {}, a: {}, m: {}, w: {min: 0}}
model: y ~ c + a*exp(-((x - m)/w)^2)
loss: poisson
