# Runs 1 to 4 and 5 to 8 are Cases I, IV, III and II.
name: layers-500
description: Cases I-IV at Ra = 500 with m = 1 and 2 cells, converged
tags: [heavy]
mesh: {cells: 8, grading: 1.5}
model:
  rayleigh: 500
  resistivity: 1 + z + a*z^2
  diffusivity: 1 + z + b*z^2
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
initial: {temperature: 1 - z + 0.2*cos(m*pi*x)*sin(pi*z)}
discretization: {degree: 6}
study:
  sweep:
    parameters.m: [1, 2]
    parameters.b: [0, 1]
    parameters.a: [0, 1]
checks:
  - quantity: nusselt.bottom
    expect: [5.896936, 5.393675, 6.409405, 5.951456, 6.317680, 5.562271, 6.644685, 5.857642]
    rtol: 1e-5
    source: verification/references/heated_below.py
    compare: {Mallikarjunaiah and Bhatta: [~, ~, ~, ~, 6.21777759, 5.4844262, 6.544582799, 5.77938259]}
  - quantity: growth_rate
    expect: [~, ~, ~, ~, -16.46, ~, ~, ~]
    atol: 0.005
    source: verification/references/stability.py
