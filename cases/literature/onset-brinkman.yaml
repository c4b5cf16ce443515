name: onset-brinkman
description: Onset in a square with Brinkman's term and free slip
mesh: {cells: 3}
boundaries: {bottom: {temperature: 1}, top: {temperature: 0}}
discretization: {degree: 6}
solve: {kind: onset, modes: 1}
study: {sweep: {model.darcy_number: [1e-4, 1e-2, 1]}}
checks:
  - quantity: critical_rayleigh
    expect: [4*pi^2*(1 + 2e-4*pi^2), 4*pi^2*(1 + 2e-2*pi^2), 4*pi^2*(1 + 2*pi^2)]
    rtol: 1e-7
    source: exact
