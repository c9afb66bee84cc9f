data: [t, y]
parameters: {r: 1, t0: 5, w: 1, k: 0.3}
time: t
states:
  c: {initial: 0, rate: "if((t - t0)^2 < w^2, r, 0) - k*c"}
model: y ~ c
