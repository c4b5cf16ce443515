# How much better does rock conduct with a round inclusion in it?
# The disc crosses the cells. The search cuts them along its edge, and refines where the error arises.
name: inclusion
description: A round inclusion, with an error bar
mesh: {cells: 4}
regions:
  disc: {where: (x - 0.5)^2 + (z - 0.5)^2 < 0.3^2, diffusivity: 10}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
study: {accuracy: 1e-3}
checks:
  - {quantity: nusselt.left, expect: 1.60294, rtol: 1e-3, source: "Perrins, McKenzie and McPhedran 1979"}
