data: [dose, y, s]
parameters: {top: 90, bottom: 0, mid: {start: 1, min: 0}, slope: {start: 1, min: 0}}
model: y ~ bottom + (top - bottom)/(1 + (dose/mid)^slope)
sigma: s
