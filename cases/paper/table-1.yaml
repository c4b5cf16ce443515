name: table-1
description: Errors against a manufactured solution, as published
mesh: {cells: 4}
model: {rayleigh: 1}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))
discretization: {degree: 2, quadrature: 3}
solve: {kind: picard}
study: {refine: 6}
checks:
  - quantity: error_l2.velocity
    expect: [0.162432, 0.0468909, 0.0124804, 0.00320821, 0.000812492, 0.000204388]
    rtol: 1e-3
    source: &table Mallikarjunaiah and Bhatta 2024, Table 1
  - quantity: error_l2.pressure
    expect: [0.0174858, 0.00414257, 0.00102083, 0.000254295, 6.35168e-05, 1.58756e-05]
    rtol: 1e-3
    source: *table
  - quantity: error_l2.temperature
    expect: [0.00364343, 0.00035787, 3.83226e-05, 4.58035e-06, 5.69871e-07, 7.14425e-08]
    rtol: 1e-3
    source: *table
  - quantity: dofs.flow
    expect: [187, 659, 2467, 9539, 37507, 148739]
    printed: [~, ~, 2967, ~, ~, ~]
    discrepancy: 2967 is a misprint; 16 cells a side give 2*33^2 + 17^2 = 2467 unknowns.
    atol: 0
    source: *table
  - {rate: error_l2.velocity, expect: 2, atol: 0.1, compare: {printed: 1.99380}, source: *table}
  - {rate: error_l2.pressure, expect: 2, atol: 0.1, compare: {printed: 2.000226}, source: *table}
  - rate: error_l2.temperature
    expect: 3
    printed: 2.82429
    discrepancy: The printed rates are not log2 of the ratios of the printed errors, which fall at 3.00.
    atol: 0.1
    source: *table
