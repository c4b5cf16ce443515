# Runs 1 to 4 are Cases I, IV, III and II.
name: ranking
description: Cases I-IV at Ra = 500 as published, with chi = 1 + z + a z^2 and zeta = 1 + z + b z^2
tags: [heavy]
mesh: {cells: 64}
model:
  rayleigh: 500
  resistivity: 1 + z + a*z^2
  diffusivity: 1 + z + b*z^2
boundaries:
  bottom: {temperature: 1, flow: no-slip}
  top: {temperature: 0, flow: no-slip}
  left: {flow: no-slip}
  right: {flow: no-slip}
initial: {temperature: 0}
discretization: {degree: 2, quadrature: 3}
solve: {kind: transient, scheme: lagged-euler, dt: 0.01, steady_tolerance: 1e-6}
study:
  sweep:
    parameters.b: [0, 1]
    parameters.a: [0, 1]
checks:
  - quantity: nusselt_gradient.bottom
    expect: [6.217777599, 5.4844262, 6.54458279, 5.77938259]
    rtol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 11
  - ranking: nusselt_gradient.bottom
    expect: [3, 1, 4, 2]
    source: Mallikarjunaiah and Bhatta 2024, Table 11, Case III > I > II > IV
