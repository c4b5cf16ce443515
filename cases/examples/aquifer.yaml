# How much of a heater's power does passing groundwater carry away?
# Groundwater passes a heated strip of the floor, and loses heat to the air above.
name: aquifer
description: Open walls, part of a wall, heat transfer and streamline stabilisation
mesh: {size: [4, 1], cells: [32, 12], grading: [0, 1]}
model: {rayleigh: 30}
boundaries:
  left: {inflow: 60, temperature: 0}
  right: {pressure: 0}
  top: {heat_transfer: 5, ambient: 0}
  heater: {wall: bottom, where: x > 0.5 && x < 1.5, heat_flux: 5}
discretization:
  formulation: pressure
  stabilisation: streamline       # for cells too long for the flow
solve: {stability: false}
checks:
  - {quantity: heat_carried.right, expect: -5, rtol: 1e-2}
  - {quantity: heat_flow.heater, expect: 5, rtol: 1e-10}
