name: randles
description: Impedance of a Randles circuit with a constant-phase element and diffusion.
  The frequency f is in hertz, and im is negative where the circuit is capacitive. Rows are weighted by the modulus.
data: [f, re, im]
parameters:
  Rs: 0.9*min(re)
  n: {start: 0.85, min: 0, max: 1}
  # The admittance beyond Rs is at least that of the constant-phase element, and near it where the phase is steep.
  # Where the impedance is little more than Rs, the leads' inductance and any error in Rs decide it, so such rows count for little.
  Q:
    start: exp(sum(steep*log(1/abs(z - Rs)/w^n))/sum(steep))
    min: 0
  # At the lowest frequency the Warburg element's parts are equal, and the rest of the real part is the resistances'.
  W:
    start: max(argmin(-im*sqrt(2*w), f), 0.01*argmin(abs(z)*sqrt(w), f))
    min: 0
  Rct:
    start: max(argmin(re + im, f) - Rs, 0.2*argmin(abs(z - Rs), f))
    min: 0
let:
  z: re + 1i*im
  w: 2*pi*f
  steep: (im/abs(z))^8*w
model: z ~ Rs + 1/(1/(Rct + W/sqrt(1i*w)) + Q*(1i*w)^n)
sigma: abs(z)
derived:
  tau: (Rct*Q)^(1/n)
  capacitance: tau/Rct
