name: turbulent-layer
description: The mean Nusselt number of a periodic layer of width 2 at Ra = 4000, by explicit advection
tags: [long]
backend: tensor
mesh: {size: [2, 1], cells: [128, 24], grading: [0, 1], periodic: [x]}
model: {rayleigh: 4000}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 4, formulation: pressure}
initial: {temperature: 1 - z, noise: 0.01}
solve: {kind: transient, scheme: imex, end_time: 240/Ra}
output: {average: 40/Ra}
checks:
  - {quantity: average.nusselt.bottom, expect: 0.0069*Ra + 2.75, rtol: 0.03, source: "Hewitt, Neufeld and Lister 2012"}
  - {quantity: average.nusselt.top, expect: 0.0069*Ra + 2.75, rtol: 0.03, source: "Hewitt, Neufeld and Lister 2012"}
