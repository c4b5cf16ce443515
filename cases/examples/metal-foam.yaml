# How much heat does water in a metal foam carry between two plates?
# The pores of a foam are so wide that inertia and the shear at the walls both count.
name: metal-foam
description: Water in aluminium foam between a warm and a cool plate, in SI units
mesh: {size: [0.05, 0.05], cells: 8}          # m
physical:
  permeability: 1e-7              # m^2
  porosity: 0.92
  conductivity: 6                 # W/(m K), of the foam with its water
  forchheimer: 0.1                # Ergun's c_F
  effective_viscosity: 1.1e-3     # Pa s; turns Brinkman's term on
  density: 998
  viscosity: 2.414e-5*10^(247.8/(temperature + 133.15))    # Pa s; water, with the temperature in degrees Celsius
  expansivity: 3.8e-4
  heat_capacity: 4180
  solid_density: 2700
  solid_heat_capacity: 900
boundaries:
  left: {temperature: 60, flow: no-slip}
  right: {temperature: 20, flow: no-slip}
  bottom: {flow: no-slip}
  top: {flow: no-slip}
solve: {modes: 1}
study: {accuracy: 1e-3}
checks:
  - {quantity: heat_imbalance, expect: 0, atol: 1e-5}
  - quantity: si.heat_flux.left
    expect: 42087.12
    rtol: 1e-3
    source: lapwood run examples/metal-foam.yaml --set study.accuracy=1e-5
