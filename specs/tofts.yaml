name: tofts
description: Extended Tofts model of contrast-enhanced MRI. The concentration y in the tissue follows
  from the measured concentration cp in the plasma of an artery.
data: [t, cp, y]
parameters:
  ktrans: {}
  # A scan is planned to last a few times as long as the tissue takes to wash out.
  kep:
    start: 3/(last(t) - first(t))
    min: 0
  vp: {}
model: y ~ ktrans*expconv(cp, t, kep) + vp*cp
derived:
  ve: ktrans/kep
