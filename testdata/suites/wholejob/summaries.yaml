data: [x, y]
parameters:
  low: min(y)
  high: max(log(y))
  total: sum(x*y) + sum(1)
  spread: std(y) + mean((y - mean(y))^2)
  ends: first(y) - 10*last(x + std(x))
  at_low: argmin(x, y) + 100*argmin(2*x + y, y)
  at_high: argmax(x, abs(y - mean(y))) + argmax(y, 1)
model: y ~ low + x*(high + x*(total + x*(spread + x*(ends + x*(at_low + x*at_high)))))
