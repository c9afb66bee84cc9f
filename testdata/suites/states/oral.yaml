data: [t, y]
inputs: [dose]
parameters: {ka: 1.5, ke: 0.3, volume: 20, lag: 0.1}
time: {column: t, from: lag}
states:
  gut: {initial: dose, rate: -ka*gut}
  conc: {initial: 0, rate: ka*gut/volume - ke*conc}
model: y ~ conc
