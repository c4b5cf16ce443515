name: walls
description: Orders in space with a fixed flux, an inflow, an impermeable wall and an open wall
mesh: {cells: 8}
model: {rayleigh: 1, diffusivity: 1 + z}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z) + x
  temperature: sin(pi*(x + z))
boundaries:
  left: {heat_flux: -(1 + z)*pi*cos(pi*z), flow: impermeable}
  right: {pressure: 1}
  top: {inflow: pi*cos(pi*x)}
solve: {kind: picard}
study: {refine: 4}
checks:
  - {rate: error_l2.velocity, expect: 2, atol: 0.1}
  - {rate: error_l2.pressure, expect: 2, atol: 0.1}
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
  - {extrapolated: heat_flow.bottom, expect: 0, atol: 1e-5}
