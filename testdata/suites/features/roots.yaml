parameters: {a: {min: 0}, c: {min: 0}}
residuals: [a - 9, c - 0.1]
constraints:
  - sqrt(a) + sqrt(c) <= 2
