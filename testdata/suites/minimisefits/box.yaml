# methods: newton trust-region sr1 cg-pr nelder-mead hooke-jeeves
name: box
description: Rosenbrock's valley, whose end the fixed parameter moves, and a root that is steep on its bound.
parameters:
  x: {start: 1, min: 0.1, max: 2}
  end: {start: 1, fixed: true}
  y: {start: 1, min: 0.25, max: 5}
  z: {start: 1, min: 0}
objective: 100*(y - x^2)^2 + (end - x)^2 + z - end*sqrt(z)
