name: lifetime
description: Fluorescence lifetime from photon counts. One exponential decay is convolved with the measured
  instrument response irf, which a fitted delay shifts, over a constant background.
data: [t, irf, y]
parameters:
  # The mean count before the response rises, with the first row. It must start above zero, as the mean of any count must.
  background:
    start: (sum(if(t <= max(first(t), min(if(irf > max(irf)/20, t, last(t))) - (last(t) - first(t))/50), y, 0)) + 1/2)
      /sum(if(t <= max(first(t), min(if(irf > max(irf)/20, t, last(t))) - (last(t) - first(t))/50), 1, 0))
    min: 0
  # After the response's peak, the photons above the background arrive about one lifetime later on average.
  tau:
    start: min(max(sum(max(t - argmax(t, irf), 0)*(y - background))/max(sum(y - background), 1), (last(t) - first(t))/50), (last(t) - first(t))/2)
    min: 0
  amplitude:
    start: max(sum(y - background), 1)/(tau*sum(irf))
    min: 0
  delay: 0
model: y ~ amplitude*expconv(irf, t, 1/tau, delay) + background
loss: poisson
derived:
  rate: 1/tau
