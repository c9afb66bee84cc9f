data: [t, prey, hunters]
parameters: {a: {min: 0}, b: {min: 0}, c: {min: 0}, e: {min: 0}, h0: first(prey), l0: first(hunters)}
time: {column: t, from: min(t)}
states:
  h: {initial: h0, rate: a*h - b*h*l}
  l: {initial: l0, rate: -c*l + e*h*l}
model: [prey ~ h, hunters ~ l]
