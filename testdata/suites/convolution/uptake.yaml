data: [seconds, blood, y]
inputs: [haematocrit]
parameters: {ktrans: {}, kep: 0.5, vp: {}}
let:
  plasma: blood/(1 - haematocrit)
model: y ~ ktrans*expconv(plasma, seconds/60, kep) + vp*plasma
where: y < 100
missing: skip
