# Case I by the paper's scheme, as the programs in peers/ run it. Workload B has 256 cells and 10 steps.
name: workload-a
mesh: {cells: 64}
model: {rayleigh: 500, resistivity: 1 + z, diffusivity: 1 + z}
boundaries:
  bottom: {temperature: 1, flow: no-slip}
  top: {temperature: 0, flow: no-slip}
  left: {flow: no-slip}
  right: {flow: no-slip}
initial: {temperature: 0}
solve: {kind: transient, scheme: lagged-euler, dt: 0.01, steps: 60}
output: {fields: none}
