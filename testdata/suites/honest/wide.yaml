data: [zero, big]
parameters: {p: 2}
residuals:
  - log(1 + exp(p*big))
  - exp(p*big)/(1 + exp(p*big))
  - log(exp(p*big) + cosh(big))
  - exp((20*p)^2)*erfc(20*p)
  - sin(p*zero)/(p*zero)
  - zero/(1 - exp(-zero/p))
  - zero*log(zero/p)
  - (1 - cos(p*zero))/zero^2
  - p/zero
  - p*log(zero)
