data: [zero, big]
parameters: {p: 2, q: 0}
residuals:
  - zero^p
  - sqrt(p*zero)
  - hypot(q, p*zero)
  - sinc(p*zero + q)
  - 1/(1 + exp(p*big))
  - if(zero > 0, log(p*zero), p)
  - cos(sqrt(q))
  - sqrt(q)^2*p
  - p/(1 + p/zero)
  - exp(-p/zero)
  - 1/(1 + 1/q)
  - atan(p/zero)
  - (zero/p)^0.3
  - tanh(exp(p*big))
  - cbrt(p*zero) + asin(1 - p*zero) + 3*p
  - (1 + exp(p*big))^(-1/p)
  - atan2(p*zero, zero)
  - sqrt(q)
