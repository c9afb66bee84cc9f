data: [f, re, im]
parameters:
  a: 1i
  b: {start: mean(z), min: 2i}
let:
  z: re + 1i*im
  s: 2*pi*f*j
  t: 3j*f
  u: if(z > 0, a, b)
  v: erf(z) + max(1, z)
  w: if(z, a, b)
  undefined: z/0i
model: re ~ a + b*1i*f
sigma: z
where: z != 0
constraints: [a*1i == b]
derived:
  gain: a + 1i*b
