parameters: {u: 0.5, v: -2}
residuals: [-13 + u + ((5 - v)*v - 2)*v, -29 + u + ((v + 1)*v - 14)*v]
