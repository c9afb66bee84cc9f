data: [x, y]
tables: {shape: {}}
parameters: {a: 50, centre: 0.1, width: 1, c: 10}
model: y ~ a*shape((x - centre)/width) + c
