data: [px, py, pz, y]
parameters: {w: {size: 3, start: [0.1, 0.2, 3]}}
model: y ~ dot([px^2, py, pz*px], rotation(w) @ [px, py, pz])
loss: {huber: 0.05*std(y)}
derived:
  third: w[2]
