description: A tablet that dissolves over a fitted time after a fitted lag, with saturable elimination.
data: [t, amt, y]
parameters: {share: 0.04, lag: 0.4, span: 9, ka: 1.2, vmax: 1}
time: t
states:
  gut: {initial: 0, rate: -ka*gut, add: {amount: share*amt, after: lag, over: span}}
  conc: {initial: 0, rate: ka*gut - vmax*conc/(2 + conc)}
model: y ~ conc
