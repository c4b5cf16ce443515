name: solute
description: Orders of a solute with buoyancy, and with dispersion
mesh: {cells: 4}
model: {rayleigh: 2}
solute: {rayleigh: 3, lewis: 2, diffusivity: 1 + x*z}
manufactured:
  velocity: [1 + sin(pi*x)*cos(pi*z)/2, -cos(pi*x)*sin(pi*z)/2]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))/2
  # Finer than the velocity, whose faster-falling error would hide its own under dispersion.
  concentration: cos(3*pi*x)*exp(z)
solve: {stability: false}
study:
  sweep: {solute.dispersivity: [[0, 0], [0.5 + x, 0.1]]}
  refine: 4
checks:
  - {rate: error_l2.concentration, expect: 3, atol: 0.15}
  - {rate: error_h1.concentration, expect: 2, atol: 0.15}
  - {rate: error_l2.temperature, expect: 3, atol: 0.15}
