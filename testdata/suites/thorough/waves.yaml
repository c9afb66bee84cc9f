name: waves
data: [x, y]
parameters: {c: {}, a: {}, f: {}, phase: {}, b: {}, period: {}, shift: {}}
model: y ~ c + a*sin(2*pi*f*x + phase) + b*cos(2*pi*(x - shift)/period)
