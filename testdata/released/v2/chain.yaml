data: [t, y]
parameters: {ka: 1.5, ke: 0.2, dose: 8}
time: t
states:
  gut: {initial: dose, rate: -ka*gut}
  body: {initial: 0, rate: ka*gut - ke*body}
model: y ~ body
