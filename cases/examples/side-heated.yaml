# How much heat crosses a porous cavity between a hot and a cold wall?
# A square of porous rock between a hot and a cold wall. The other walls are insulated, and none lets fluid pass.
name: side-heated
description: A cavity heated from the side
mesh: {cells: 8}          # with study.accuracy, Lapwood chooses cells, grading and degree
model: {rayleigh: 100}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
study:
  accuracy: 1e-5          # relative, on the Nusselt numbers of both walls
checks:
  - {quantity: nusselt.left, expect: 3.111353, rtol: 1e-5, source: verification/references/side_heated.py}
