data: [t, y]
model: y ~ a*exp(-k*t)
