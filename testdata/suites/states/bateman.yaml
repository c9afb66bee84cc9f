description: The solution of oral.yaml.
data: [t, y]
inputs: [dose]
parameters: {ka: 1.5, ke: 0.3, volume: 20, lag: 0.1}
model: y ~ dose*ka/(volume*(ka - ke))*(exp(-ke*(t - lag)) - exp(-ka*(t - lag)))
