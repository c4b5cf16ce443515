# Which steady states can the square heated from below have?
# The square heated from below has two stable states at this Rayleigh number. A plain solve finds only one.
name: states
description: Every steady state, with its stability
mesh: {cells: 4, grading: 1}
model: {rayleigh: 100}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 5}
solve: {kind: states, modes: 1}
checks:
  - {quantity: stable, expect: [1, 1, 0], atol: 0}
  - {quantity: nusselt.bottom, expect: [2.645923, 2.136303], rtol: 1e-4, source: verification/references/heated_below.py}
