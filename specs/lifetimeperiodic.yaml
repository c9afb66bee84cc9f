name: lifetimeperiodic
description: Fluorescence lifetime under a pulsed laser, from photon counts. It is lifetime for a decay that lasts into
  the next pulse. The input period is the time between pulses, in the unit of t, which is 12.5 ns at 80 MHz.
data: [t, irf, y]
inputs: [period]
parameters:
  # The counts before the response rises are the background and the last decay's tail, so half of them is taken.
  # Half a photon is added, because the mean of a count must start above zero.
  background:
    start: min(mean_count(before(min(if(irf > max(irf)/20, t, last(t))))), mean_count(1))/2
    min: 0
  # After the response's peak, the photons above the background arrive about one lifetime later on average.
  tau:
    start: min(max(sum(max(t - argmax(t, irf), 0)*(y - background))/max(sum(y - background), 1), period/50), period/2)
    min: 0
  amplitude:
    start: max(sum(y - background), 1)/(tau*sum(irf))
    min: 0
  delay: 0
let:
  before(time): if(t <= max(first(t), time - period/50), 1, 0)
  mean_count(rows): (sum(rows*y) + 1/2)/sum(rows)
model: y ~ amplitude*expconv(irf, t, 1/tau, delay, period) + background
loss: poisson
derived:
  rate: 1/tau
