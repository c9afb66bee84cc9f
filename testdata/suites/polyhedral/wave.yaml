data: [t, y]
parameters: {a: {}, b: {}, w: {start: 1, min: 0.1, max: 20}}
model: y ~ a*sin(w*t) + b*cos(w*t)
search: global
loss: l1
