name: caltagirone
description: One cell in a uniform square heated from below
tags: [heavy]
mesh: {cells: 6, grading: 1.3}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
initial: {temperature: 1 - z + 0.2*cos(pi*x)*sin(pi*z)}
discretization: {degree: 7}
study:
  sweep: {model.rayleigh: [50, 100, 200, 250, 300]}
checks:
  - quantity: nusselt.bottom
    expect: [1.45, 2.651, 3.813, 4.199, 4.523]
    rtol: 5e-3
    source: Caltagirone 1975
  - quantity: nusselt.bottom
    expect: [1.452229, 2.645923, 3.809802, 4.195396, 4.516352]
    rtol: 1e-5
    source: verification/references/heated_below.py
