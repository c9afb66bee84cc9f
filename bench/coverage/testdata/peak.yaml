name: peak
data: [x, y]
parameters: {a: {}, m: 1, w: 1, c: {}}
model: y ~ a*exp(-0.5*((x - m)/w)^2) + c
