# Runs 1 to 4 are Cases I, IV, III and II.
name: layers-onset
description: Onset of one and two cells in Cases I-IV
mesh: {cells: 4}
model:
  resistivity: 1 + z + a*z^2
  diffusivity: 1 + z + b*z^2
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 7}
solve: {kind: onset}
study:
  sweep:
    parameters.b: [0, 1]
    parameters.a: [0, 1]
checks:
  - quantity: critical_rayleigh
    expect: [82.23118, 94.78940, 92.51305, 105.34446]
    rtol: 1e-5
    source: verification/references/onset.py
  - quantity: critical_rayleigh.2
    expect: [121.30723, 134.67738, 128.05357, 140.10290]
    rtol: 1e-5
    source: verification/references/onset.py
  - quantity: nusselt.bottom
    expect: [1/log(2), 1/log(2), 3*sqrt(3)/pi, 3*sqrt(3)/pi]
    rtol: 1e-8
    source: exact conduction
