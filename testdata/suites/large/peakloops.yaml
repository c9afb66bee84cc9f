name: peakloops
data: [x, y]
parameters: {
  a: {}, m: {}, w: {}, c: {},
  p1: {start: 0}, p2: {start: 0}, p3: {start: 0}, p4: {start: 0}, p5: {start: 0}, p6: {start: 0}, p7: {start: 0},
  p8: {start: 0}, p9: {start: 0}, p10: {start: 0}, p11: {start: 0}, p12: {start: 0}, p13: {start: 0}, p14: {start: 0},
  }
model: y ~ a*exp(-0.5*((x - m)/w)^2) + c + (p1 + p2 + p3 + p4 + p5 + p6 + p7 + p8 + p9 + p10 + p11 + p12 + p13 + p14)*x
