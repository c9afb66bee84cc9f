name: series
data: [x, y]
parameters: {
  b1: {}, b2: {}, b3: {}, b4: {}, b5: {}, b6: {}, b7: {}, b8: {}, b9: {},
  b10: {}, b11: {}, b12: {}, b13: {}, b14: {}, b15: {}, b16: {}, b17: {}, b18: {},
  }
model: >
  y ~
  b1*sin(1*x) + b2*sin(2*x) + b3*sin(3*x) + b4*sin(4*x) + b5*sin(5*x) + b6*sin(6*x)
  + b7*sin(7*x) + b8*sin(8*x) + b9*sin(9*x) + b10*sin(10*x) + b11*sin(11*x) + b12*sin(12*x)
  + b13*sin(13*x) + b14*sin(14*x) + b15*sin(15*x) + b16*sin(16*x) + b17*sin(17*x) + b18*sin(18*x)
