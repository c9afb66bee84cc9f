description: The cost falls towards a cliff at 1 if the height is positive, and has a corner there if it is zero.
inputs: [height]
parameters: {a: 0.3, b: 0}
residuals: ["2 + abs(a - 1) + if(a < 1, 0, height)", b - a]
loss: l1
