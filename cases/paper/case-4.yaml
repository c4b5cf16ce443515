name: case-4
description: Case IV as published, with chi = 1 + z + z^2 and zeta = 1 + z
tags: [heavy]
mesh: {cells: 64}
model:
  resistivity: 1 + z + z^2
  diffusivity: 1 + z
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
    expect: [1.4426368, 1.4426432, 5.4844262, 7.85507629]
    rtol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 10
