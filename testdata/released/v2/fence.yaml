parameters: {x: 0.5, y: 0}
objective: (x - 2)^2 + (y - 1)^2
constraints:
  - x^2 + y^2 <= 1
