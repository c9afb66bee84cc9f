name: robust
data: [x, y]
parameters: {c: {}, a: {}, m: {}, w: {}}
model: y ~ c + a*exp(-((x - m)/w)^2)
loss: {cauchy: 1}
constraints: [w >= 0.001*m]
