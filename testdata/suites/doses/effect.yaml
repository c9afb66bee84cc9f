description: An indirect response, whose power of the concentration has no derivative at zero.
data: [t, amt, drip, y]
parameters: {k: 0.3, half: 4, hill: 1.6, out: 0.5, lag: 0.3}
time: {column: t, from: min(t)}
missing: skip
states:
  conc: {initial: 0, rate: held(drip) - k*conc, add: {amount: amt, after: lag}}
  response: {initial: 10, rate: out*(10*(1 - conc^hill/(half^hill + conc^hill)) - response)}
model: y ~ response
