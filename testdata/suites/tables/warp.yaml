data: [x, y, z]
inputs: [offset, gain]
tables: {image: {axes: 2}}
parameters: {dx: 0, dy: 0, zoom: 1, turn: 0}
model: (z - offset)/gain ~ image(zoom*y + dy, zoom*x + dx) + 0.5*image(y + turn*x, x - turn*y)
