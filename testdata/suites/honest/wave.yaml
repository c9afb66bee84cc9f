data: [t, y]
parameters: {a: {min: 0}, b: {}, w: {start: 0.3, min: 0.1, max: 30}}
model: y ~ a*sin(w*t) + b*cos(w*t)
search: global
