name: robustkernels
data: [x, y]
parameters: {
  a: {}, m: {}, w: {}, c: {},
  p1: {start: 0, fixed: true}, p2: {start: 0, fixed: true}, p3: {start: 0, fixed: true}, p4: {start: 0, fixed: true},
  p5: {start: 0, fixed: true}, p6: {start: 0, fixed: true}, p7: {start: 0, fixed: true}, p8: {start: 0, fixed: true},
  p9: {start: 0, fixed: true}, p10: {start: 0, fixed: true}, p11: {start: 0, fixed: true}, p12: {start: 0, fixed: true},
  p13: {start: 0, fixed: true}, p14: {start: 0, fixed: true},
  }
model: y ~ a*exp(-0.5*((x - m)/w)^2) + c + (p1 + p2 + p3 + p4 + p5 + p6 + p7 + p8 + p9 + p10 + p11 + p12 + p13 + p14)*x
loss: {soft_l1: 0.2}
