name: side-heated-converged
description: The side-heated cavity, converged, beside earlier studies
mesh: {cells: 16, grading: 3.2}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
discretization: {degree: 5}
solve: {stability: false}
study:
  sweep: {model.rayleigh: [25, 50, 100, 1000, 10000]}
checks:
  - quantity: nusselt.left
    expect: [1.3808825, 1.9841386, 3.111353, 13.640831, 48.48237]
    rtol: 1e-5
    source: verification/references/side_heated.py
    compare:
      Hickox and Gartling: [1.3682, 1.9794, 3.1018, ~, ~]
      Kosec and Sarler: [~, ~, ~, 13.529, 44.295]
