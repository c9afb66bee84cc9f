# methods: auto bfgs nelder-mead
name: disc
description: A plane over a disc, so all the curvature is the constraint's.
inputs: [radius]
parameters: {x: 0, y: 0}
objective: 3*x + 4*y
constraints:
  - x^2 + y^2 <= radius^2
  - x + y <= 100
