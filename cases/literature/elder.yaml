# The box is 2 by 1, so the mean temperature is half its integral and nusselt.bottom is half the heat flow.
name: elder
description: The Elder problem in thermal form, at Ra = 60 and t = 0.1
tags: [heavy]
mesh: {size: [2, 1], cells: [20, 6], grading: [0, 1.5]}
model: {rayleigh: 60}
boundaries:
  bottom: {temperature: (1 - tanh((x - 1)/0.05))/2}
  top: {temperature: 0}
initial: {temperature: 0}
discretization: {degree: 5}
solve: {kind: transient, end_time: 0.1}
checks:
  - quantity: mean_temperature
    expect: 0.41801512/2
    rtol: 1e-4
    source: &source verification/references/elder.py
  - {quantity: nusselt.bottom, expect: 1.52996376, rtol: 1e-4, source: *source}
