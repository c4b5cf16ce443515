# How far does the head fall round a well that pumps for a day?
# A confined aquifer, seen from above. The case has neither heat nor salt, so the flow is solved alone.
name: pumping-test
description: A well in a confined aquifer, against Theis's solution
tags: [heavy]
mesh: {size: [20 km, 20 km], cells: 8, plane: horizontal, thickness: 20}
physical: {hydraulic_conductivity: 1e-4, specific_storage: 1e-5}
wells:
  pumped: {at: [10 km, 10 km], radius: 0.1, rate: -10 L/s}
initial: {head: 0}
solve: {kind: transient, end_time: 1 day}
output:
  probes: {near: [10030, 10000], far: [10200, 10150]}
checks:
  - {quantity: si.well.pumped.head, expect: -7.593114, rtol: 1e-3, source: Theis 1935}
  - {quantity: si.probe.near.head, expect: -3.054292, rtol: 1e-3, source: Theis 1935}
  - {quantity: si.probe.far.head, expect: -1.374099, rtol: 1e-3, source: Theis 1935}
  - {quantity: water_imbalance, expect: 0, atol: 1e-6}
