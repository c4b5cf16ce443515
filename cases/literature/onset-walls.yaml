name: onset-walls
description: Onset in a square with an open top, a fixed flux at the bottom, or both
mesh: {cells: 4}
discretization: {degree: 7}
solve: {kind: onset, modes: 1}
study:
  sweep:
    boundaries:
      - {bottom: {temperature: 1}, top: {temperature: 0, pressure: 0}}
      - {bottom: {heat_flux: 1}, top: {temperature: 0}}
      - {bottom: {heat_flux: 1}, top: {temperature: 0, pressure: 0}}
checks:
  - quantity: critical_rayleigh
    expect: [29.209977, 29.209977, 23.172461]
    rtol: 1e-7
    source: verification/references/onset.py
