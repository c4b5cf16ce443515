# How much heat crosses a layer that is heated from below?
# A layer heated from below. Conduction is unstable here, so Lapwood leaves it for the stable cell.
name: layer
description: A layer heated from below, with an error bar
mesh: {cells: 8}
model:
  rayleigh: 100
  resistivity: 1 + z      # any expression in x and z
  diffusivity: 1 + z
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
study: {accuracy: 1e-4}
checks:
  - {quantity: nusselt.bottom, expect: 1.977144, rtol: 1e-4, source: verification/references/heated_below.py}
