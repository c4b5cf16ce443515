# Does a thin 3D box convect like the 2D square?
# Three entries in mesh.size make a 3D box. This one is too thin for anything but the 2D roll.
name: brick
description: A 3D box
tags: [heavy]
mesh: {size: [1, 0.3, 1], cells: [3, 1, 3]}
model: {rayleigh: 50}
boundaries:               # front and back are the walls across y
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 5}
checks:
  - {quantity: nusselt.bottom, expect: 1.452229, rtol: 1e-5, source: the 2D value of verification/references/heated_below.py}
