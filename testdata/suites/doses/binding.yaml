description: A drug that binds its target quickly, which is stiff.
data: [t, amt, y]
parameters: {k: 0.1, off: 300, internal: 0.5, base: 2}
time: t
missing: skip
states:
  free: {initial: 0, rate: -k*free - 1000*free*target + off*bound, add: amt}
  target: {initial: base, rate: 0.3*(base - target) - 1000*free*target + off*bound}
  bound: {initial: 0, rate: 1000*free*target - (off + internal)*bound}
model: y ~ free
