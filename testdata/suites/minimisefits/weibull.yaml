# methods: auto bfgs nelder-mead
name: weibull
data: [t]
parameters:
  k: {start: 1, min: 0}
  s: {start: 1, min: 0}
objective: (t/s)^k - log(k/s) - (k - 1)*log(t/s)
derived:
  median: s*log(2)^(1/k)
