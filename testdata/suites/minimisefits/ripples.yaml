name: ripples
search: global
line_search: backtracking
parameters:
  x: {start: 4, min: -5, max: 6}
  y: {start: -4, min: -5, max: 6}
objective: (x - 1)^2 + (y - 2)^2 - 10*cos(2*pi*x) - 10*cos(2*pi*y)
