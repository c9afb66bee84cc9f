data: [t, amt, u, y]
parameters: {k: 1, lag: held(u)}
time: t
states:
  a: {initial: 0, rate: -k*a + held(k), add: {after: lag}}
  b: {initial: 0, rate: held(a), add: {amount: amt, before: 1}}
  c: {initial: held(u), rate: held(u, t), add: a/2}
  d: {initial: 0, rate: -d, add: {amount: amt, over: -1}}
  e: {initial: 0, rate: -e, add: [amt, u]}
model: y ~ a + b + c + d + e + held(u) + expconv(u, t, k, 0, k) + expconv(u, t, k, 0, -1)
