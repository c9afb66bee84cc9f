name: decay
description: Exponential decay over a constant background. A negative a rises to c, and a negative k grows.
data: [x, y]
parameters:
  a: {}
  # The row nearest half height lies about one half-life from the steep end.
  k:
    start: argmax(log(2)/if(2*x <= min(x) + max(x), x - min(x), x - max(x)),
      if(min(x) < x && x < max(x), (y - min(y))*(max(y) - y), -1))
  c: {}
  # The origin is zero, unless the data lie so far from there that exp could overflow.
  x0:
    start: if(abs(min(x)) > 2*(max(x) - min(x)), min(x), 0)
    fixed: true
model: y ~ a*exp(-k*(x - x0)) + c
derived:
  half_life: log(2)/k
  tau: 1/k
