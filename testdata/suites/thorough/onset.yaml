name: onset
data: [x, y]
parameters: {c: {}, a: {}, lag: {}, tau: {}}
model: y ~ c + if(x > lag, a*(1 - exp(-(x - lag)/tau)), 0)
