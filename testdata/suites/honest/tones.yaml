data: [t, y]
parameters: {a: {}, b: {}, w: {min: 0.1, max: 10}, v: {min: 0.1, max: 10}}
model: y ~ a*sin(w*t) + b*sin(v*t)
search: global
