# Where does conduction give way to convection, and what follows it?
# Follows conduction as Ra rises, and leaves it at the first branch point for the convecting state.
name: branch
description: A bifurcation diagram
mesh: {cells: 3}
model: {rayleigh: 30}     # where the branch starts
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 5}
solve: {kind: continuation, to: 50, switch: 1, step: 0.2, modes: 2}
checks:
  - {quantity: bifurcation.pitchfork.1, expect: 4*pi^2, rtol: 1e-5}
  - {quantity: nusselt.bottom, expect: 1.452229, rtol: 1e-5, source: verification/references/heated_below.py}
