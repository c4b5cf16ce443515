# Runs 1 to 4 are Cases I, IV, III and II.
name: layers-1000
description: Cases I-IV at Ra = 1000 with two cells, converged
tags: [heavy]
mesh: {cells: 10, grading: 1.5}
model:
  rayleigh: 1000
  resistivity: 1 + z + a*z^2
  diffusivity: 1 + z + b*z^2
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
initial: {temperature: 1 - z + 0.2*cos(2*pi*x)*sin(pi*z)}
discretization: {degree: 6}
study:
  sweep:
    parameters.b: [0, 1]
    parameters.a: [0, 1]
checks:
  - quantity: nusselt.bottom
    expect: [8.724661, 7.983567, 9.535525, 8.767071]
    rtol: 1e-5
    source: verification/references/heated_below.py
    compare: {Mallikarjunaiah and Bhatta: [8.55699109, 7.85507629, 9.372756199, 8.6355727]}
