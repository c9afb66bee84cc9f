name: absorption
data: [x, y]
parameters: {volume: {}, ka: {}, ke: {}}
model: y ~ ka*(exp(-ke*x) - exp(-ka*x))/(volume*(ka - ke))
