# How much heat crosses a cavity with a tight cap?
# Sand under a cap of clay. The velocity jumps where they meet, which the pressure formulation can follow.
name: layered-rock
description: Regions, anisotropy and the pressure formulation
mesh: {cells: 16, grading: 1.5}   # keep a row of vertices on each interface
model:
  rayleigh: 200
  resistivity: [1, 3]             # along x and along z; or the rows of a tensor
regions:
  clay: {where: z > 0.5, resistivity: 100, diffusivity: 0.7}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
discretization: {formulation: pressure}
checks:
  - {quantity: heat_imbalance, expect: 0, atol: 1e-9}
  - quantity: nusselt.left
    expect: 1.628296
    rtol: 1e-3
    source: lapwood run examples/layered-rock.yaml --set study.accuracy=1e-6
