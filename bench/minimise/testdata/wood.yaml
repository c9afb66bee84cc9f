description: Wood's function, two coupled valleys.
method: bfgs
parameters: {a: -3, b: -1, c: -3, d: -1}
objective: 100*(b - a^2)^2 + (1 - a)^2 + 90*(d - c^2)^2 + (1 - c)^2 + 10*(b + d - 2)^2 + 0.1*(b - d)^2
