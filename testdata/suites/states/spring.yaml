data: [t, y]
parameters: {stiffness: {min: 0}, friction: {min: 0}, hardening: {min: 0}, x0: first(y)}
time: t
states:
  x: {initial: x0, rate: v}
  v: {initial: 0, rate: -stiffness*x - hardening*x^3 - friction*v}
model: y ~ x
