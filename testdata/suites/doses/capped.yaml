description: Two routes, and an elimination whose branch the doses change.
data: [t, oral, vein, y]
parameters: {ka: 1, k: 0.5, most: 2, lag: 0.6}
time: t
states:
  gut: {initial: 0, rate: -ka*gut, add: oral}
  body: {initial: 1, rate: "ka*gut - min(most, k*body)", add: {amount: vein, after: lag}}
model: y ~ body
