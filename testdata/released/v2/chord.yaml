data: [x, y]
parameters:
  k: 0.5
  s: {size: 8}
  c: {size: 8}
model: y ~ exp(-k*x)*(s[0]*sin(1*x) + c[0]*cos(1*x) + s[1]*sin(2*x) + c[1]*cos(2*x) + s[2]*sin(3*x) + c[2]*cos(3*x) + s[3]*sin(4*x) + c[3]*cos(4*x) + s[4]*sin(5*x) + c[4]*cos(5*x) + s[5]*sin(6*x) + c[5]*cos(6*x) + s[6]*sin(7*x) + c[6]*cos(7*x) + s[7]*sin(8*x) + c[7]*cos(8*x))
