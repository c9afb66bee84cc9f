data: [t, y]
parameters:
  a: 1
  k: 1
