description: A stiff pair, whose second state follows the first at the rate that is given.
data: [t, y]
inputs: [rate]
parameters: {a: {}, k: 1}
time: t
states:
  slow: {initial: a, rate: -k*slow}
  follower: {initial: 0, rate: rate*(slow - follower)}
model: y ~ follower
