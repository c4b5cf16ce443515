# How much heat does an oscillating cell carry on average?
# Beyond its Hopf points the one-cell state oscillates for ever. The result is a time average.
name: oscillation
description: A periodic flow at Ra = 450
tags: [heavy]
mesh: {cells: 6, grading: 1.3}
model: {rayleigh: 450}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
initial:
  temperature: 1 - z + 0.2*cos(pi*x)*sin(pi*z)
  noise: 1e-3             # at every node; the same seed gives the same run
  seed: 7
discretization: {degree: 5}
solve: {kind: transient, end_time: 0.3, time_tolerance: 1e-4}
output:
  fields: every 200 steps
  average: [0.2, 0.3]
  probes: {corner: [0.2, 0.2]}
checks:
  - {quantity: average.heat_imbalance, expect: 0, atol: 1e-3}
  - quantity: average.nusselt.bottom
    expect: 5.5585
    rtol: 5e-3
    source: lapwood run examples/oscillation.yaml --set discretization.degree=7 --set solve.end_time=1 --set 'output.average=[0.5,1]'
