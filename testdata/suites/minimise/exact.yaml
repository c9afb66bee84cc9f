name: exact
method: cg-fr
line_search: exact
parameters: {x: 1, y: 1, z: 1}
objective: (x - 2)^2 + 30*(x + y)^2 + 5*(y - z + 1)^2
