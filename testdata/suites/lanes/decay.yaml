data: [t, y]
parameters: {a: {}, k: {start: 3/max(t)}, c: {}}
model: y ~ a*exp(-k*t) + c
