# The text of the paper says Ra = 100, but its equations and its numbers are those of Ra = 1.
name: tables-2-5
description: The manufactured solution along the midlines, as published
mesh: {cells: 64}
model: {rayleigh: 1}
manufactured:
  velocity: [sin(pi*x), -pi*z*cos(pi*x)]
  pressure: sin(pi*x)*cos(pi*z)
  temperature: sin(pi*(x + z))
discretization: {degree: 2, quadrature: 3}
solve: {kind: picard}
output:
  lines:
    horizontal: {from: [0, 0.5], to: [1, 0.5], points: 11}
    vertical: {from: [0.5, 0], to: [0.5, 1], points: 11}
checks:
  - profile: horizontal.u
    expect: [0, 0.309017, 0.587784, 0.809018, 0.951056, 1, 0.951056, 0.809018, 0.587784, 0.309017, 1.22465e-16]
    atol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 2
  - profile: horizontal.w
    expect: [-1.5708, -1.49479, -1.27226, -0.925315, -0.488064, -0.00189136,
             0.482743, 0.921265, 1.26934, 1.49305, 1.5708]
    atol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 3
  - profile: vertical.pressure
    expect: [1.0004, 0.951164, 0.809185, 0.58791, 0.309051, -1.30469e-09,
             -0.309051, -0.58791, -0.809185, -0.951164, -1.0004]
    atol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 4
  - profile: horizontal.temperature
    expect: [1, 0.951056, 0.809018, 0.587784, 0.309017, -4.55889e-09,
             -0.309017, -0.587784, -0.809018, -0.951056, -1]
    atol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, Table 5
