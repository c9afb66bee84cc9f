description: Rosenbrock's curved valley.
method: newton
parameters: {x: -1.2, y: 1}
objective: 100*(y - x^2)^2 + (1 - x)^2
