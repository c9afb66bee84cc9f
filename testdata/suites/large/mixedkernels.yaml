name: mixedkernels
data: [x, y]
parameters: {
  a: {min: 0}, m: {min: min(x), max: max(x)}, w: {min: 0.3}, e: {min: 0, max: 1},
  p1: {start: 0, fixed: true}, p2: {start: 0, fixed: true}, p3: {start: 0, fixed: true}, p4: {start: 0, fixed: true},
  p5: {start: 0, fixed: true}, p6: {start: 0, fixed: true}, p7: {start: 0, fixed: true}, p8: {start: 0, fixed: true},
  p9: {start: 0, fixed: true}, p10: {start: 0, fixed: true}, p11: {start: 0, fixed: true}, p12: {start: 0, fixed: true},
  p13: {start: 0, fixed: true}, p14: {start: 0, fixed: true},
  }
model: y ~ a*(e/(1 + ((x - m)/w)^2) + (1 - e)*exp(-0.5*((x - m)/w)^2)) + (p1 + p2 + p3 + p4 + p5 + p6 + p7 + p8 + p9 + p10 + p11 + p12 + p13 + p14)*x
method: varpro
