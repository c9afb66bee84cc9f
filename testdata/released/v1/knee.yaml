name: knee
description: A threshold with a ramp beyond it, and errors in both variables.
data: [x, y]
inputs: [dx]
parameters: {middle: mean(x), ramp: 0.1}
model: y ~ logistic(x - middle) + if(x > 7, abs(ramp)*(x - 7)^2, 0)
sigma: 0.02
sigma_x: {x: dx}
