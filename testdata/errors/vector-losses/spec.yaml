data: [x, u, v]
parameters: {a: {size: 2}}
model: [u, v] ~ a*x
sigma: [1, 2, 3]
loss: {huber: a[0]*x, side: above}
covariance: true
