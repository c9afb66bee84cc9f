description: The negative log-likelihood of a Weibull distribution.
method: newton
data: [t]
parameters: {k: 1, s: 1}
objective: (t/s)^k - log(k/s) - (k - 1)*log(t/s)
