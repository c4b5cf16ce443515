# How much heat crosses the section that a well log describes?
# 400 m of sand, in SI units. Three shales of 1 or 2 m hinder the flow; the meshes get vertices on them.
# The log's nulls are left out, and a warning says where.
name: geothermal
description: A geothermal section from a LAS log, with an error bar
mesh: {size: [600, 400], cells: 8}
tables:                           # 'top' is the depth of the section's top, and each row holds down to the next
  perm: {file: ../data/geothermal-well.las, column: PERM, unit: file, top: 1200, interpolation: step}
  tcon: {file: ../data/geothermal-well.las, column: TCON, top: 1200, interpolation: step}
physical:
  permeability: perm              # the log states that it is in millidarcy
  conductivity: tcon
  porosity: 0.2
  density: 975
  viscosity: 3.7e-4
  expansivity: 6.2e-4
  heat_capacity: 4190
  solid_density: 2650
  solid_heat_capacity: 850
boundaries:
  bottom: {temperature: 88}
  top: {temperature: 66}
discretization: {formulation: pressure}
study: {accuracy: 1e-4}
output: {lines: {well: {from: [60, 0], to: [60, 400], points: 401}}}
checks:
  - {quantity: nusselt.top, expect: 1.72360027, rtol: 1e-4, source: "lapwood run examples/geothermal.yaml --set 'study={}' --set 'mesh.cells=[32,400]' --set discretization.degree=5"}
