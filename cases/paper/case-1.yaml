name: case-1
description: Case I as published, with chi = 1 + z and zeta = 1 + z
tags: [heavy]
mesh: {cells: 64}
model:
  resistivity: 1 + z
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
    expect: [1.4426368, 1.4426432, 6.21777759, 8.55699109]
    rtol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 7
    converged: [1/log(2), 1.977144, 6.317680, 8.724661]    # cases/literature checks them
    cause:
      - The fluid only conducts, and the exact value differs by the error of the gradient on 64 cells.
      - The published state is conduction, which is unstable here. A symmetric start hides the growing mode; the
        converged state is the stable cell.
      - &no-slip The recipe fixes both components of the velocity on the walls, where Darcy's law admits only the normal one. That makes a layer one cell thick, and an error of first order. Both values are for two cells.
      - *no-slip
