name: side-heated-brinkman
description: The side-heated square at Ra = 100 with Brinkman's term, between no-slip walls
mesh: {cells: 6, grading: 1.5}
model: {rayleigh: 100}
boundaries:
  left: {temperature: 1, flow: no-slip}
  right: {temperature: 0, flow: no-slip}
  bottom: {flow: no-slip}
  top: {flow: no-slip}
discretization: {degree: 6}
solve: {stability: false}
study: {sweep: {model.darcy_number: [1e-2, 1e-3]}}
checks:
  - {quantity: nusselt.left, expect: [1.708760, 2.424083], rtol: 1e-5, source: verification/references/laws.py}
