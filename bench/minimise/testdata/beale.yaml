description: Beale's function.
method: nelder-mead
parameters: {x: 1, y: 1}
objective: (1.5 - x + x*y)^2 + (2.25 - x + x*y^2)^2 + (2.625 - x + x*y^3)^2
