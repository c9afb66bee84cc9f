name: stretched
data: [t, y]
parameters:
  a: {start: 1}
  tau: {start: 1}
  beta: {start: 1}
  c: {start: 1}
model: y ~ a*exp(-(t/tau)^beta) + c
