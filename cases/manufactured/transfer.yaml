name: transfer
description: Orders with convective heat transfer on one wall and on part of another
mesh: {cells: 8}
model: {rayleigh: 1}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))
boundaries:
  top: {heat_transfer: 1 + x, ambient: sin(pi*(x + z)) + pi*cos(pi*(x + z))/(1 + x)}
  window: {wall: left, where: z < 0.5, heat_transfer: 4, ambient: sin(pi*z) - pi*cos(pi*z)/4}
solve: {kind: picard}
study: {refine: 4}
checks:
  - {rate: error_l2.temperature, expect: 3, atol: 0.1}
  - {extrapolated: heat_flow.window, expect: -1, atol: 1e-5}
