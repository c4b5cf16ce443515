# The paper's values are the third Picard pass, not the steady state; hence the warnings.
name: table-6
description: The side-heated cavity at Ra = 100 on five meshes, as published
tags: [heavy]
mesh: {cells: 16}
model: {rayleigh: 100}
boundaries:
  left: {temperature: 1, flow: no-slip}
  right: {temperature: 0, flow: no-slip}
  bottom: {flow: no-slip}
  top: {flow: no-slip}
initial: {temperature: 1 - x}
discretization: {degree: 2, quadrature: 3}
solve: {kind: picard, passes: 3}
study: {refine: 5}
checks:
  - quantity: nusselt_gradient.left
    expect: [3.2572568, 3.2751202, 3.29223171, 3.30579158, 3.31446095]
    rtol: [5e-4, 5e-4, 1e-5, 1e-5, 1e-5]
    source: Mallikarjunaiah and Bhatta 2024, Table 6
