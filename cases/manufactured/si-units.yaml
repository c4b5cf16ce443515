name: si-units
description: A case in SI units converges to the exact watts of conduction through a layer 200 m thick
mesh: {size: [500, 200], cells: [1, 4]}
physical:
  permeability: 1e-18
  conductivity: 2 + z/100
  porosity: 0.1
  density: 1000
  viscosity: 1e-3
  expansivity: 0
  heat_capacity: 4200
  solid_density: 2650
  solid_heat_capacity: 800
boundaries:
  bottom: {temperature: 50}
  top: {temperature: 10}
solve: {stability: false}
study: {refine: 3}
checks:
  - {rate: si.heat_flow.bottom, expect: 4, atol: 0.1}
  - {extrapolated: si.heat_flow.bottom, expect: 500*40/(100*log(2)), rtol: 1e-8, source: exact}
