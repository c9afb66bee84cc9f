data: [u, v, w, y]
parameters: {a: {}, b: {}, c: {}}
model: y ~ a*u + b*v + c*w
loss: l1
