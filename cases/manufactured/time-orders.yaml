# The fields are polynomials that the spaces hold exactly, so all error is that of the time scheme.
name: time-orders
description: Orders in time of lagged Euler and BDF2, with wall data and sources that depend on time
mesh: {cells: 2}
model: {rayleigh: 20, resistivity: 1 + z, diffusivity: 1 + z}
manufactured:
  velocity: [x*z*cos(2*t), -z^2/2*cos(2*t)]
  pressure: (x - z)*sin(t)
  temperature: (x^2 + x*z)*sin(3*t) + z^2*exp(-t)
discretization: {degree: 3, quadrature: 6}
solve: {kind: transient, dt: 0.04, end_time: 0.8}
study:
  sweep: {solve.scheme: [lagged-euler, bdf2]}
  refine: {levels: 4, in: dt}
checks:
  - {rate: error_l2.temperature, expect: [1, 2], atol: 0.05}
  - {rate: error_l2.velocity, expect: [1, 2], atol: 0.05}
