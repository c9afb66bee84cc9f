description: Two compartments, with infusions as a NONMEM table has them.
data: [t, amt, rate, y]
parameters: {cl: 3, v: 20, k12: 0.5, k21: 0.3}
time: t
missing: skip
states:
  central: {initial: 0, rate: -(cl/v + k12)*central + k21*outer, add: {amount: amt, over: amt/rate}}
  outer: {initial: 0, rate: k12*central - k21*outer}
model: y ~ central/v
