name: checkerboard
description: Conduction across four squares of two rocks
mesh: {cells: 4}
model: {diffusivity: "(x - 0.5)*(z - 0.5) > 0 ? 10 : 1"}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
solve: {stability: false}
study: {accuracy: {target: 1e-5, quantities: [heat_flow.left]}}
checks:
  - {quantity: heat_flow.left, expect: sqrt(10), rtol: 1e-5, source: exact (Keller 1964)}
