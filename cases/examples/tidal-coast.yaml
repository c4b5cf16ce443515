# How far inland is the tide felt?
# The sea raises and lowers the head at the left. Storage damps and delays the wave, by a factor e and a radian in 119 m.
name: tidal-coast
description: A tide in a confined aquifer, against Ferris's solution
parameters: {period: 12.42 h, length: sqrt(period/pi)}
mesh: {size: [1500, 20], cells: [24, 1]}
physical: {hydraulic_conductivity: 1e-4, specific_storage: 1e-4}
boundaries:
  left: {head: 20 + sin(2*pi*t/period)}
initial: {head: 20 - exp(-x/length)*sin(x/length)}     # the wave as it stands at t = 0
discretization: {degree: 4}
solve: {kind: transient, end_time: 2.5*period}
output:
  probes: {beach: [60, 10], inland: [200, 10]}
checks:
  - {quantity: si.probe.beach.head, expect: 20 + exp(-60/length)*sin(60/length), atol: 3e-4, source: Ferris 1951}
  - {quantity: si.probe.inland.head, expect: 20 + exp(-200/length)*sin(200/length), atol: 3e-4, source: Ferris 1951}
