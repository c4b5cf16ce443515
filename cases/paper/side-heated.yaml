# The paper's values are the third Picard pass, not the steady state; hence the warnings.
name: side-heated
description: The side-heated cavity beside earlier studies, as published
tags: [heavy]
mesh: {cells: 256}
boundaries:
  left: {temperature: 1, flow: no-slip}
  right: {temperature: 0, flow: no-slip}
  bottom: {flow: no-slip}
  top: {flow: no-slip}
initial: {temperature: 1 - x}
discretization: {degree: 2, quadrature: 3}
solve: {kind: picard, passes: 3}
study:
  sweep: {model.rayleigh: [25, 50, 100, 1000, 10000]}
checks:
  - quantity: nusselt_gradient.left
    expect: [1.38523335, 2.06974958, 3.3144613, 11.838406, 40.73641]
    printed: [~, ~, 3.21446095, 13.83837009, 43.72971012]
    discrepancy: >-
      The recipe that gives the first two rows to 2e-7 does not give the last three. Table 6 prints 3.31446095
      for the same run as the third. Expected is what a separate Q2-Q1-Q2 code gives by that recipe.
    rtol: 1e-5
    source: Mallikarjunaiah and Bhatta 2024, section 4.2, and its recipe in verification/references/picard.py
    converged: [1.3808825, 1.9841386, 3.111353, 13.640831, 48.48237]    # cases/literature/side-heated.yaml checks them
    cause: >-
      The recipe stops after three Picard passes, which still swing about the answer, and its walls allow no slip. From
      Ra = 100 on, the printed value also differs from the recipe's in one digit or more.
    compare:
      Hickox and Gartling: [1.3682, 1.9794, 3.1018, ~, ~]
      Kosec and Sarler: [~, ~, ~, 13.529, 44.295]
