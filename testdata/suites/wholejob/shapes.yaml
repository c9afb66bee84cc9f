data: [x, y, z]
parameters:
  at: peak_at(x, z)
  doubled: peak_at(2*x, z - mean(z))
  row: peak_at(y, x, z)
  column: peak_at(x, y, z)
model: z ~ at + x*(doubled + x*(row + x*column))
where: z < 100
