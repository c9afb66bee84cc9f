data: [x, y, z]
inputs: [radius]
parameters: {level: {}, tilt: {}}
model: z ~ level + tilt*sin(1e15*x)
where: x^2 + y^2 <= radius^2
