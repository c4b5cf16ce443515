name: heater-end
description: Conduction from a heater that covers half of the floor
mesh: {cells: 4}
boundaries:
  heater: {wall: bottom, where: x < 0.5, temperature: 1}
  top: {temperature: 0}
study: {accuracy: {target: 1e-5, quantities: [heat_flow.heater]}}
checks:
  - quantity: heat_flow.heater
    expect: 0.8196441885
    rtol: 1e-5
    source: conformal map, verification/tests/calibration/families.py
