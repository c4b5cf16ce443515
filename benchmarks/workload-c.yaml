# A turbulent layer on as many nodes as 'peers/layer.cpp 4000 2 512 96 40 240' has.
name: workload-c
mesh: {size: [2, 1], cells: [128, 24], grading: [0, 1], periodic: [x]}
model: {rayleigh: 4000}
boundaries:
  bottom: {temperature: 1}
  top: {temperature: 0}
discretization: {degree: 4, formulation: pressure}
initial: {temperature: 1 - z, noise: 0.01}
solve: {kind: transient, scheme: imex, end_time: 240/Ra}
output: {fields: none, average: 40/Ra}
