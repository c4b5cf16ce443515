# The mode cos(m pi x) sin(n pi z) is neutral at Ra = pi^2 (m^2 + n^2)^2 / m^2.
name: onset
description: The Horton-Rogers-Lapwood problem in a square
mesh: {cells: 4}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 8}
solve: {kind: onset}
checks:
  - {quantity: critical_rayleigh, expect: 4*pi^2, rtol: 1e-10, source: &exact Horton and Rogers 1945; Lapwood 1948}
  - {quantity: critical_rayleigh.2, expect: 25*pi^2/4, rtol: 1e-8, source: *exact}
  - {quantity: critical_rayleigh.3, expect: 100*pi^2/9, rtol: 1e-8, source: *exact}
  - {quantity: critical_rayleigh.4, expect: 16*pi^2, rtol: 1e-8, source: *exact}
