name: hopf
description: From conduction onto the one-cell branch, and along it to where it starts to oscillate
tags: [heavy]
mesh: {cells: 6, grading: 1.3}
model: {rayleigh: 20}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 7}
solve: {kind: continuation, to: 400, switch: 1}
checks:
  - {quantity: bifurcation.pitchfork.1, expect: 4*pi^2, rtol: 1e-5, source: Horton and Rogers 1945; Lapwood 1948}
  - {quantity: bifurcation.hopf.1, expect: 382.89, atol: 0.1, source: &method verification/references/stability.py}
  - {quantity: bifurcation.hopf.1.frequency, expect: 67.08, atol: 0.02, source: *method}
  - {quantity: bifurcation.hopf.2, expect: 390.72, atol: 0.1, source: *method}
  - {quantity: bifurcation.hopf.2.frequency, expect: 82.79, atol: 0.02, source: *method}
