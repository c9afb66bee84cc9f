name: peaks
data: [x, y]
parameters: {c: {}, h: {size: 3}, m: {size: 3}, w: {size: 3}}
model: y ~ c + h[0]*exp(-((x - m[0])/w[0])^2) + h[1]*exp(-((x - m[1])/w[1])^2) + h[2]/(1 + ((x - m[2])/w[2])^2)
