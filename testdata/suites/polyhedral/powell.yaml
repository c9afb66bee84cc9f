description: Powell's singular function, whose root is at zero.
parameters: {a: 3, b: -1, c: 0, d: 1}
residuals: [a + 10*b, sqrt(5)*(c - d), (b - 2*c)^2, sqrt(10)*(a - d)^2]
loss: l1
