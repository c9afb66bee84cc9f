tables: {two: {axes: 2}}
parameters: {u: 1, v: 1}
objective: two(u, v)
