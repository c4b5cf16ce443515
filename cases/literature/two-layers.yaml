name: two-layers
description: A side-heated cavity whose upper half is a hundred times less permeable
mesh: {cells: 32}
model: {rayleigh: 200, resistivity: "z < 0.5 ? 1 : 100"}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
discretization: {formulation: pressure}
solve: {stability: false}
checks:
  - {quantity: nusselt.left, expect: 2.329011, rtol: 1e-5, source: verification/references/side_heated.py}
  - {quantity: heat_imbalance, expect: 0, atol: 1e-9}
