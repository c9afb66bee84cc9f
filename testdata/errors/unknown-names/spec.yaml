data: [t, y]
parameters:
  amplitude: 1
  τ: 2
model: y ~ amplitdue*exp(-T/τ) + ln(offset)
