name: gps
description: GPS fix from the positions and corrected pseudoranges of four or more satellites.
  Lengths are in metres, on Earth-centred, Earth-fixed axes. Latitude and longitude are in degrees, on WGS 84.
data: [x, y, z, pseudorange]
constants:
  light: 299792458
  major: 6378137
  minor: major*(1 - 1/298.257223563)
  e2: 1 - (minor/major)^2
parameters:
  # Below the satellites in view, whose orbits are about four times the size of the Earth.
  x0: mean(x)/4
  y0: mean(y)/4
  z0: mean(z)/4
  bias: {}
let:
  # Bowring's formula, which is good to a millimetre near the ground.
  axial: hypot(x0, y0)
  reduced: atan2(major*z0, minor*axial)
  phi: atan2(z0 + e2/(1 - e2)*minor*sin(reduced)^3, axial - e2*major*cos(reduced)^3)
model: pseudorange ~ sqrt((x - x0)^2 + (y - y0)^2 + (z - z0)^2) + bias
derived:
  latitude: 180/pi*phi
  longitude: 180/pi*atan2(y0, x0)
  altitude: axial*cos(phi) + z0*sin(phi) - major*sqrt(1 - e2*sin(phi)^2)
  clock_offset: bias/light
