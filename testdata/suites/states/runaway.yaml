description: The solution is 1/(1 - k*t), which has a pole at 1/k.
data: [t, y]
parameters: {k: 0.1}
time: t
states:
  size: {initial: 1, rate: k*size^2}
model: y ~ size
