name: case-2
description: Case II as published, with chi = 1 + z + z^2 and zeta = 1 + z + z^2
tags: [heavy]
mesh: {cells: 64}
model:
  resistivity: 1 + z + z^2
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
    expect: [1.65398399, 1.653990399, 5.77938259, 8.6355727]
    rtol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 8
    converged: [3*sqrt(3)/pi, 3*sqrt(3)/pi, 5.857642, 8.767071]    # cases/literature checks them
    cause:
      - &conduction The fluid only conducts, and the exact value differs by the error of the gradient on 64 cells.
      - *conduction
      - &no-slip The recipe fixes both components of the velocity on the walls, where Darcy's law admits only the normal one. That makes a layer one cell thick, and an error of first order. Both values are for two cells.
      - *no-slip
