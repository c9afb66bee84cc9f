data: [x, y]
parameters: {a: edge(x)}
let:
  again(u): u*again(u - 1)
  ping(u): pong(u)
  pong(u): ping(u)
  twice(u, u): u
  none(): 1
  open(u: u
  exp(u): 1 + u
  slip(width): x/widht
  scaled(u): a*u
  edge(u): erf(u)
  inverse(u): 1/u
  few: scaled(1, 2) + scaled
  complex: 1 + edge(1i*x)
  infinite: x*inverse(0)
  misspelt: scalde(x)
model: y ~ scaled(x)
sigma: scaled(y)
