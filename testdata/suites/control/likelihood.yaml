data: [t, y]
parameters: {a: 4, k: 1, s: {start: 0.3, min: 0}}
objective: log(s) + ((y - 1 - a*exp(-k*t))/s)^2/2
where: y < 100
missing: skip
