# methods: newton trust-region bfgs dfp sr1 cg-fr cg-pr cg-hs steepest nelder-mead hooke-jeeves
name: smooth
description: Many surfaces in one package. The input `which` picks one.
inputs: [which, unit]
parameters:
  x: 1
  y: 1
let:
  u: x/unit
  v: y*unit
objective: >-
  if(which == 0, 100*(v - u^2)^2 + (1 - u)^2,
  if(which == 1, (1.5 - u + u*v)^2 + (2.25 - u + u*v^2)^2 + (2.625 - u + u*v^3)^2,
  if(which == 2, 1e12 + (u - 2)^2 + 3*(v + u - 1)^2 + (u - 2)^4,
  if(which == 3, u - 3*log(u) + v - 0.001*log(v) - 50,
  if(which == 4, u^4 + (u + v)^2,
  if(which == 5, (u - 1)^4 + (v - 2)^6,
  if(which == 6, (u + v - 3)^2,
  if(which == 7, u^2 - v^2 + v^4,
  if(which == 8, (u^2 - 1)^2 + (v^2 - 1)^2,
  if(which == 9, (v - u^2)*(v - 2*u^2) + u^6,
  if(which == 10, u^2 - v^2,
  if(which == 11, u + v^2,
  if(which == 12, (u - 1)^3 + v^2,
  if(which == 13, (u - v)^2 - u,
  if(which == 14, v^2 - log(u),
  if(which == 15, v^2 + log(u),
  if(which == 16, exp(-u) + v^2,
  if(which == 17, 1/u + (v - 1)^2,
  if(which == 18, v^2 - exp(-(u - 1e4)^2),
  if(which == 19, sqrt(u) + v^2,
  if(which == 20, (u - 1e6)^2 + (v - 2e-6)^2 + (u*v - 2)^2,
  if(which == 21, exp(u + v) - 2*(u + v),
  log(1 + exp(-u - v)) + log(1 + exp(v - 2*u))))))))))))))))))))))))
