# Runs 1 to 4 are Cases I, IV, III and II. No start is given, so unstable conduction is left for a stable state.
name: layers-100
description: Cases I-IV at Ra = 100, converged; all but Case II convect
mesh: {cells: 4, grading: 1.5}
model:
  rayleigh: 100
  resistivity: 1 + z + a*z^2
  diffusivity: 1 + z + b*z^2
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 7}
study:
  sweep:
    parameters.b: [0, 1]
    parameters.a: [0, 1]
checks:
  - quantity: nusselt.bottom
    expect: [1.977144, 1.587275, 1.903956, 3*sqrt(3)/pi]
    rtol: 1e-5
    source: verification/references/heated_below.py
    compare: {Mallikarjunaiah and Bhatta: [1.4426432, 1.4426432, 1.65399039, 1.653990399]}
