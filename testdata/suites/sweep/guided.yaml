data: [x, y]
parameters: {a: 50, k: 1, c: 10}
model: y ~ a*exp(-k*x) + c
priors: ["k ~ normal(0.9, 0.4)"]
