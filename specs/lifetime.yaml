name: lifetime
description: Fluorescence lifetime from photon counts. One exponential decay is convolved with the measured
  instrument response irf, which a fitted delay shifts, over a constant background. The decay must die away before the next pulse, or tau comes
  out too short. If tau is over a tenth of the laser's period, use lifetimeperiodic.
data: [t, irf, y]
parameters:
  # The mean count before the response rises, or that of all the rows if it is less.
  # Half a photon is added, because the mean of a count must start above zero.
  background:
    start: min(mean_count(before(min(if(irf > max(irf)/20, t, last(t))))), mean_count(1))
    min: 0
  # After the response's peak, the photons above the background arrive about one lifetime later on average.
  tau:
    start: min(max(sum(max(t - argmax(t, irf), 0)*(y - background))/max(sum(y - background), 1), (last(t) - first(t))/50), (last(t) - first(t))/2)
    min: 0
  amplitude:
    start: max(sum(y - background), 1)/(tau*sum(irf))
    min: 0
  delay: 0
let:
  before(time): if(t <= max(first(t), time - (last(t) - first(t))/50), 1, 0)
  mean_count(rows): (sum(rows*y) + 1/2)/sum(rows)
model: y ~ amplitude*expconv(irf, t, 1/tau, delay) + background
loss: poisson
derived:
  rate: 1/tau
