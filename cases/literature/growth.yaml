# The mode cos(k x) sin(pi z) grows at the rate Ra k^2/(k^2 + pi^2) - (k^2 + pi^2). At Ra = 150 k = 2 pi is fastest.
name: growth
description: Growth rates of the conduction state in a uniform square
mesh: {cells: 4}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
initial: {temperature: 1 - z}
discretization: {degree: 7}
study:
  sweep: {model.rayleigh: [30, 60, 150]}
checks:
  - quantity: growth_rate
    expect: [30/2 - 2*pi^2, 60/2 - 2*pi^2, 150*4/5 - 5*pi^2]
    rtol: 1e-6
    source: Horton and Rogers 1945; Lapwood 1948
