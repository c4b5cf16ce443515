name: side-heated-all-laws
description: The side-heated square with a solute, a varying viscosity, Forchheimer's drag and Brinkman's term
mesh: {cells: 6, grading: 1.5}
model: {rayleigh: 100, viscosity: exp(-temperature), forchheimer: 0.02, darcy_number: 5e-3}
solute: {lewis: 2, rayleigh: 30}
boundaries:
  left: {temperature: 1, concentration: 1, flow: no-slip}
  right: {temperature: 0, concentration: 0, flow: no-slip}
  bottom: {flow: no-slip}
  top: {flow: no-slip}
discretization: {degree: 6}
solve: {stability: false}
checks:
  - {quantity: nusselt.left, expect: 1.851752, rtol: 1e-5, source: &source verification/references/laws.py}
  - {quantity: sherwood.left, expect: 2.720308, rtol: 1e-5, source: *source}
