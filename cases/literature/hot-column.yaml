name: hot-column
description: Water at 350 °C and 50 MPa displaces water at 150 °C from a level column
tags: [heavy]
mesh: {origin: [5, 0], size: [1990, 10], cells: [100, 1], plane: horizontal}
physical: {fluid: water, reference_pressure: 25 MPa, permeability: 1e-15, porosity: 0.1, conductivity: 2,
           solid_density: 2700, solid_heat_capacity: 880}
boundaries: {left: {temperature: 350, pressure: 25 MPa}, right: {temperature: 150, pressure: 0}}
initial: {temperature: 150}
solve: {kind: transient, dt: 2 year, end_time: 250 year}
output: {probes: {a: [505, 5], before: [975, 5], b: [995, 5], behind: [1015, 5], c: [1505, 5]}}
checks:
  - {quantity: si.probe.before.temperature, expect: 269, atol: 20, source: "HYDROTHERM has 249 °C within 20 m of b"}
  - {quantity: si.probe.behind.temperature, expect: 229, atol: 20, source: "HYDROTHERM has 249 °C within 20 m of b"}
  - {quantity: si.probe.a.pressure, expect: 45.36e6 - 25e6, atol: 2e5, source: USGS HYDROTHERM}
  - {quantity: si.probe.b.pressure, expect: 40.69e6 - 25e6, atol: 2e5, source: USGS HYDROTHERM}
  - {quantity: si.probe.c.pressure, expect: 33.02e6 - 25e6, atol: 2e5, source: USGS HYDROTHERM}
  - {quantity: heat_imbalance, expect: 0, atol: 1e-6}
