name: case-3
description: Case III as published, with chi = 1 + z and zeta = 1 + z + z^2
tags: [heavy]
mesh: {cells: 64}
model:
  resistivity: 1 + z
  diffusivity: 1 + z + z^2
boundaries:
  bottom: {temperature: 1, flow: no-slip}
  top: {temperature: 0, flow: no-slip}
  left: {flow: no-slip}
  right: {flow: no-slip}
initial: {temperature: 0}
discretization: {degree: 2, quadrature: 3}
solve: {kind: transient, scheme: lagged-euler, dt: 0.01, steady_tolerance: 1e-6}
study:
  sweep: {model.rayleigh: [50, 100, 500, 1000]}
checks:
  - quantity: nusselt_gradient.bottom
    expect: [1.65398399, 1.65399039, 6.544582799, 9.372756199]
    rtol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 9
