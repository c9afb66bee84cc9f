name: resonator
description: Complex response of one resonance on a constant background, seen through a cable with a delay.
  It serves for a notch, a reflection or a transmission.
data: [f, re, im]
parameters:
  # The cable's phase is zero in the middle of the sweep, which keeps the delay apart from the background's phase.
  f_mid:
    start: (min(f) + max(f))/2
    fixed: true
  # The phase turns from the first tenth of the sweep to the second, and from the ninth to the last.
  # The last term holds the start near zero if there is too little background to tell.
  delay: -arg(tenth(z, 1)*conj(tenth(z, 0)) + tenth(z, 9)*conj(tenth(z, 8)) + max(abs(z))^2/50)/(2*pi*(max(f) - min(f))/10)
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
  # The starts use the mean of v over a tenth of the sweep, and its squared distance from those at the ends.
  within(k): if(abs((f - min(f))/(max(f) - min(f))*10 - k - 0.5) <= 0.5, 1, 0)
  tenth(v, k): (sum(real(v)*within(k)) + 1i*sum(imag(v)*within(k)))/max(sum(within(k)), 1)
  excursion(v): abs(v - (tenth(v, 0) + tenth(v, 9))/2)^2
model: z ~ cable(f_mid, delay)*(background + amplitude/(1 + 2i*quality*(f - centre)/centre))
derived:
  fwhm: centre/quality
  diameter: abs(amplitude)
  notch_internal_quality: quality/(1 + real(amplitude/background))
