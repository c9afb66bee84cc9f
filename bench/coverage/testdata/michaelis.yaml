name: michaelis
data: [x, y]
parameters: {v: {}, km: 1}
model: y ~ v*x/(km + x)
derived: {efficiency: v/km}
