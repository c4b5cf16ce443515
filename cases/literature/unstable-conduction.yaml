# A start with no horizontal variation never leaves conduction, and the result says that it is unstable.
name: unstable-conduction
description: The state that the paper reports for Case I at Ra = 100
mesh: {cells: 4}
model: {rayleigh: 100, resistivity: 1 + z, diffusivity: 1 + z}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
initial: {temperature: 1 - z}
discretization: {degree: 6}
checks:
  - {quantity: nusselt.bottom, expect: 1/log(2), rtol: 1e-8, source: exact conduction}
  - {quantity: growth_rate, expect: 6.22, atol: 0.005, source: verification/references/stability.py}
