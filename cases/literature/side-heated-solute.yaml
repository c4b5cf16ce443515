name: side-heated-solute
description: Heat and a solute from the side of a square, at Ra = 100
mesh: {cells: 8, grading: 2}
model: {rayleigh: 100}
solute: {}
boundaries:
  left: {temperature: 1, concentration: 1}
  right: {temperature: 0, concentration: 0}
discretization: {degree: 6, formulation: pressure}
solve: {stability: false}
study:
  sweep:
    solute: [{lewis: 10}, {lewis: 3, rayleigh: -200}, {lewis: 2, rayleigh: 50}]
checks:
  - {quantity: nusselt.left, expect: [3.111353, 5.45904, 2.216264], rtol: [2e-4, 3e-4, 1e-5], source: &source verification/references/laws.py}
  - {quantity: sherwood.left, expect: [13.438, 13.0435, 3.572444], rtol: [2e-4, 3e-4, 1e-5], source: *source}
  - {quantity: solute_imbalance, expect: 0, atol: 1e-8}
