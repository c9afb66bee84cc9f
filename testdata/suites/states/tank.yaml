description: Torricelli's law. The root of the level falls steadily, until the tank is empty.
data: [t, y]
parameters: {full: 3, k: 0.3}
time: t
states:
  level: {initial: full, rate: "-k*sqrt(max(level, 0))"}
model: y ~ level
