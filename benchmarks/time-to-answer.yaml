# The side-heated Nusselt number at Ra = 1000 to 1e-6, as peers/side_heated.py computes it.
name: time-to-answer
mesh: {cells: 12, grading: 2.5}
model: {rayleigh: 1000}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
discretization: {degree: 5}
solve: {stability: false}
output: {fields: none}
