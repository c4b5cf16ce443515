# When does a layer under a lake begin to convect?
# The least Rayleigh number at which a layer convects, here under a lake: its top is open.
name: onset
description: The critical Rayleigh number and mode
mesh: {cells: 4}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0, pressure: 0}
discretization: {degree: 6}
solve: {kind: onset, modes: 3}
study:
  sweep: {discretization.formulation: [taylor-hood, pressure]}
checks:
  - {quantity: critical_rayleigh, expect: 29.209977, rtol: 1e-6, source: verification/references/onset.py}
