description: The point that is nearest to the others in both coordinates, on a circle.
data: [u, v]
inputs: [square]
parameters: {a: {}, b: {}}
residuals: [a - u, b - v]
constraints: [a^2 + b^2 == square]
loss: l1
