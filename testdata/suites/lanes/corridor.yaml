# Points that are matched to the walls with the normals (nx, ny).
data: [x, y, nx, ny, d]
parameters: {tx: 0, ty: 0, turn: 0}
model: d ~ nx*(cos(turn)*x - sin(turn)*y + tx) + ny*(sin(turn)*x + cos(turn)*y + ty)
