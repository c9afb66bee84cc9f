# methods: auto newton bfgs hooke-jeeves
name: corners
description: Surfaces with corners. The input `which` picks one.
inputs: [which, unit]
parameters:
  x: 1
  y: 1
let:
  u: x/unit
  v: y*unit
objective: >-
  if(which == 0, abs(u - 1) + abs(v + 2),
  if(which == 1, abs(u - 1) + (v - u - 1)^2,
  if(which == 2, 10*abs(u - v) + (u + v - 4)^2,
  if(which == 3, max(max(u^2 + v^4, (2 - u)^2 + (2 - v)^2), 2*(v - u + 1)),
  if(which == 4, 10*abs(v - u^2) + (1 - u)^2,
  if(which == 5, hypot(u - 1, v - 2) + 0.3*u,
  if(which == 6, max(1 - u, 0)^2 + (v - 1)^2,
  if(which == 7, abs(u - v) - 0.1*u,
  abs(u + v - 1) + abs(2*u + v - 3.1) + abs(3*u + v - 4.8) + abs(4*u + v - 7.3) + abs(5*u + v - 20)))))))))
