name: weibull
data: [x, y]
parameters: {k: {start: 1, min: 0}, s: {start: 1, min: 0}}
where: x >= 0
objective: (y/s)^k - log(k/s) - (k - 1)*log(y/s)
