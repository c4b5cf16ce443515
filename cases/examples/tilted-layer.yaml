# How fast does the fluid creep along a sloping layer?
# An endless layer on a slope of 10 degrees: periodic along x, with gravity turned instead of the mesh.
# Below onset the fluid rises along the hot wall and sinks along the cold one, and heat is only conducted.
name: tilted-layer
description: Periodic sides and tilted gravity
parameters: {slope: 10*pi/180}
mesh: {size: [2, 1], cells: [8, 4], periodic: [x]}
model:
  rayleigh: 30
  gravity: [-sin(slope), -cos(slope)]
boundaries:
  bottom: {temperature: 0.5}      # a mean of zero leaves no net flow along the layer
  top: {temperature: -0.5}
discretization: {degree: 4}
output: {probes: {floor: [1, 0]}}
checks:
  - {quantity: probe.floor.u, expect: Ra*sin(slope)/2, rtol: 1e-8, source: exact}
  - {quantity: nusselt.bottom, expect: 1, rtol: 1e-8, source: exact}
