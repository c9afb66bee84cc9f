name: spectrum
data: [x, y]
parameters: {
  a0: {min: 0}, m0: {}, w0: {},
  a1: {min: 0}, m1: {}, w1: {},
  a2: {min: 0}, m2: {}, w2: {},
  a3: {min: 0}, m3: {}, w3: {},
  a4: {min: 0}, m4: {}, w4: {},
  a5: {min: 0}, m5: {}, w5: {},
  a6: {min: 0}, m6: {}, w6: {},
  a7: {min: 0}, m7: {}, w7: {},
  c: {}}
model: >
  y ~ c
  + a0*exp(-0.5*((x - m0)/w0)^2)
  + a1*exp(-0.5*((x - m1)/w1)^2)
  + a2*exp(-0.5*((x - m2)/w2)^2)
  + a3*exp(-0.5*((x - m3)/w3)^2)
  + a4*exp(-0.5*((x - m4)/w4)^2)
  + a5*exp(-0.5*((x - m5)/w5)^2)
  + a6*exp(-0.5*((x - m6)/w6)^2)
  + a7*exp(-0.5*((x - m7)/w7)^2)
