# How much heat crosses an aquifer whose layers come from a table?
# With 'physical' the whole case is in SI units. The permeability comes from a table of layers.
name: well-log
description: An aquifer in SI units, with a well log from CSV
mesh: {size: [400, 200], cells: [24, 20]}
tables:
  log_k:
    file: ../data/well-log.csv
    column: permeability
    unit: file                    # its heading states millidarcy
    top: 1000                     # the depth of the aquifer's top
    interpolation: step           # each row holds down to the next
physical:
  permeability: [log_k, log_k/2]
  porosity: 0.2
  conductivity: 2.4               # of the saturated rock
  density: 980
  viscosity: 4e-4
  expansivity: 6e-4
  heat_capacity: 4190
  solid_density: 2650
  solid_heat_capacity: 850
boundaries:
  bottom: {temperature: 85}
  top: {temperature: 65}
discretization: {formulation: pressure}
checks:
  - {quantity: heat_imbalance, expect: 0, atol: 1e-9}
  - quantity: si.heat_flux.top
    expect: 0.26462997
    rtol: 1e-4
    source: lapwood run examples/well-log.yaml --set study.accuracy=1e-6
