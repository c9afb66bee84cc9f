name: decay
columns: [t, y]
paramters:
  a: {strat: 1}
  k: {start: 1, lower: 0, step: 2}
model: y ~ a*exp(-k*t)
colour: red
