name: elder-steady
description: A steady state of the Elder problem at Ra = 400
tags: [heavy]
mesh: {size: [2, 1], cells: [24, 8], grading: [0, 1.5]}
model: {rayleigh: 400}
boundaries:
  bottom: {temperature: (1 - tanh((x - 1)/0.05))/2}
  top: {temperature: 0}
initial: {temperature: "x < 1 ? (1 + cos(pi*x))/2 : 0"}
discretization: {degree: 5}
checks:
  - quantity: nusselt.bottom
    expect: 3.4670
    rtol: 1e-4
    source: verification/references/elder.py
