name: resonator
description: Complex response of one resonance on a constant background, seen through a cable with a delay.
  It serves for a notch, a reflection or a transmission.
data: [f, re, im]
parameters:
  # The cable's phase is zero in the middle of the sweep, which keeps the delay apart from the background's phase.
  f_mid:
    start: (min(f) + max(f))/2
    fixed: true
  # The phase's turn between neighbouring fortieths of the sweep tells up to twenty turns apart. That between tenths is less noisy, and corrects it.
  delay: if_clear(lag(z, 40)) + lag(z*cable(f_mid, -if_clear(lag(z, 40))), 10)
  centre: peak_at(f, excursion(z*cable(f_mid, -delay)))
  quality:
    start: centre/peak_width(f, excursion(z*cable(f_mid, -delay)))
    min: 0
  background_re: {}
  background_im: {}
  amplitude_re: {}
  amplitude_im: {}
let:
  z: re + 1i*im
  background: background_re + 1i*background_im
  amplitude: amplitude_re + 1i*amplitude_im
  cable(mid, time): exp(-2i*pi*(f - mid)*time)
  # The starts use the mean of v over part k of the sweep's n, and its squared distance from those at the ends.
  within(k, n): if(abs((f - min(f))/(max(f) - min(f))*n - k - 0.5) <= 0.5, 1, 0)
  part(v, k, n): (sum(real(v)*within(k, n)) + 1i*sum(imag(v)*within(k, n)))/max(sum(within(k, n)), 1)
  excursion(v): abs(v - (part(v, 0, 10) + part(v, 9, 10))/2)^2
  # This is the delay that turns the phase from the first part to the second, and from the last but one to the last.
  # The third term holds it near zero if there is too little background to tell.
  lag(v, n): -arg(part(v, 1, n)*conj(part(v, 0, n)) + part(v, n - 1, n)*conj(part(v, n - 2, n)) + max(abs(z))^2/50)/(2*pi*(max(f) - min(f))/n)
  # A delay is clear if the background adds up better without it. At five turns it does so 2.4 times as well.
  power(v): abs(part(v, 0, 10))^2 + abs(part(v, 9, 10))^2
  if_clear(time): if(power(z*cable(f_mid, -time)) > 1.5*power(z) + max(abs(z))^2/50, time, 0)
model: z ~ cable(f_mid, delay)*(background + amplitude/(1 + 2i*quality*(f - centre)/centre))
derived:
  fwhm: centre/quality
  diameter: abs(amplitude)
  notch_internal_quality: quality/(1 + real(amplitude/background))
