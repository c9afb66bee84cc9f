data: [t, power, y]
parameters: {gain: 1, k: 1}
time: {column: t, from: min(t)}
states:
  warmth: {initial: 0, rate: gain*power - k*warmth}
model: y ~ warmth
missing: skip
