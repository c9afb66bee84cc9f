data: [t, y]
parameters: {a: 4, k: 1, c: 1}
model: y ~ a*exp(-k*t) + c
sigma: 0.05
sigma_x: {t: 0.02}
constraints: [a + c <= 5.9]
where: y < 100
missing: skip
