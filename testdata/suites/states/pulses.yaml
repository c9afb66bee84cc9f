description: The amount is the area under a pulse of one of several shapes.
data: [t, y]
inputs: [shape, at, width]
parameters: {r: 1}
time: t
let:
  z: (t - at)/width
  bell: exp(-z^2)/sqrt(pi)
  box: (tanh(z + 2) - tanh(z - 2))/8
  skew: exp(-(log((t + 1e-9)/at)*at/width)^2)*at/(t + 1e-9)/sqrt(pi)
  early: t/width*exp(-t/width)
  steep: sqrt(2)/pi/(1 + z^4)
  beat: exp((cos(2*pi*(t - at)/40) - 1)*2*(40/(2*pi*width))^2)/sqrt(pi)
  expanded: exp((2*at*t - t^2 - at^2)/width^2)/sqrt(pi)
states:
  amount:
    initial: 1
    rate: r/width*if(shape == 0, bell, if(shape == 1, box, if(shape == 2, skew, if(shape == 3, early, if(shape == 4, steep, if(shape == 5, beat, expanded))))))
model: y ~ amount
