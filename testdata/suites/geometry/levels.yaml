data: [x, group, y]
parameters:
  slope: {size: 2}
  level: {size: 3}
let:
  table: [[1, 0], [0, 1], [1, 1]]
model: y ~ level[group - 1] + dot(table[group - 1], slope)*x
