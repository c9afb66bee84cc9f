data: t, y
parameters: [a, k]
let: u
model: {y: a*x}
constraints: a <= 1
description: [x]
sigma_x: 1
functions: [f]
