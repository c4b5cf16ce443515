# The onset is the lesser of a steady one, at Ra = 4 pi^2 + Le Rs, and an oscillatory one, at
# Ra = 4 pi^2 (1 + 1/(eps Le)) + Rs/eps with (2 pi frequency)^2 = pi^2 (4 pi^2 + Le Rs - Ra)/(eps Le).
name: onset-double-diffusive
description: Steady and oscillatory onset in a square that is heated and salted from below
mesh: {cells: 3}
solute: {}
boundaries:
  bottom: {temperature: 1, concentration: 1}
  top: {temperature: 0, concentration: 0}
discretization: {degree: 6}
solve: {kind: onset}
study:
  sweep:
    solute:
      - {lewis: 2, rayleigh: 5}
      - {lewis: 3, rayleigh: -20}
      - {lewis: 10, rayleigh: 30, porosity: 0.5}
checks:
  - quantity: critical_rayleigh
    expect: [4*pi^2 + 10, 4*pi^2 - 60, 4.8*pi^2 + 60]
    rtol: 1e-7
    source: &exact exact (Nield 1968)
  - {quantity: frequency, expect: [0, 0, sqrt((240 - 0.8*pi^2)/5)/2], atol: 1e-6, source: *exact}
