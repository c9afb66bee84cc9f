data: [t, y]
parameters:
  a: {}
  w: {min: 1/max(t), max: 100/max(t)}
model: y ~ a*sin(w*t)
search: global
where: y < 100
missing: skip
