data: [t, y]
parameters: {full: 9, vmax: {start: 1, min: 0}, km: {start: 1, min: 0}}
time: t
states:
  c: {initial: full, rate: -vmax*c/(km + c)}
model: y ~ c
