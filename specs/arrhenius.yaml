name: arrhenius
description: Arrhenius law for a rate y at a temperature x in kelvin. The activation energy is in J/mol.
  The fit is of log(y), so it takes the errors to be in proportion to the rates.
data: [x, y]
constants:
  R: 8.31446261815324 # the gas constant, J/(mol K)
parameters:
  log_a: {}
  energy: {}
model: log(y) ~ log_a - energy/(R*x)
derived:
  a: exp(log_a)
  energy_ev: energy/96485.33212331002
