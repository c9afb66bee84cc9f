description: Problem CB2 of Charalambous and Bandler. Only two residuals are largest at the minimum.
parameters: {a: 1, b: 1}
residuals:
  - a^2 + b^4
  - (2 - a)^2 + (2 - b)^2
  - 2*exp(b - a)
loss: linf
