data: [t, y]
inputs: [full]
parameters: {a: 1}
let:
  fit: a*t
model: y ~ fit
where: y < a && fit > 0 && y < max(y)
missing: drop
