# What does a no-slip wall cost under Darcy's law?
# Darcy's law admits a condition on u.n alone. Fixing both components, as the paper does, makes a boundary
# layer one cell thick, and the Nusselt number then converges at first order.
name: no-slip
description: A grid study of the side-heated cavity with no-slip walls
tags: [heavy]
mesh: {cells: 16}
model: {rayleigh: 50}
boundaries:
  left: {temperature: 1, flow: no-slip}
  right: {temperature: 0, flow: no-slip}
  bottom: {flow: no-slip}
  top: {flow: no-slip}
solve: {stability: false}
study: {refine: 4}
checks:
  - {rate: nusselt.left, expect: 1, atol: 0.1}
  - {extrapolated: nusselt.left, expect: 1.9841386, rtol: 2e-4, source: verification/references/side_heated.py}
