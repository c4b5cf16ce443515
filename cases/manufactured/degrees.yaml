# Taylor-Hood's velocity has the order k for even degrees k and k - 1 for odd ones on these meshes.
name: degrees
description: Orders in space for the degrees 3 to 5
mesh: {cells: 4}
model: {rayleigh: 1, resistivity: 1 + z, diffusivity: 1 + z}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))
solve: {kind: picard}
study:
  sweep: {discretization.degree: [3, 4, 5]}
  refine: 3
checks:
  - {rate: error_l2.velocity, expect: [2, 4, 4], atol: 0.2}
  - {rate: error_l2.pressure, expect: [3, 4, 5], atol: 0.2}
  - {rate: error_l2.temperature, expect: [4, 5, 6], atol: 0.2}
