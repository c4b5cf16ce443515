# How much heat crosses a reservoir with a map of permeabilities?
# A permeability map with one value for each cell, in the order of SPE10: x runs fastest, from the top layer down.
name: reservoir
description: A gridded field from CSV
mesh: {size: [3, 1], cells: [24, 8]}      # a multiple of the map's cells, so that its jumps lie on their sides
tables:
  k: {file: ../data/permeability-map.csv, cells: [12, 4]}
model: {rayleigh: 50, resistivity: 100/k}  # Ra is for a permeability of 100
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
discretization: {formulation: pressure}
checks:
  - {quantity: heat_imbalance, expect: 0, atol: 1e-8}
  - quantity: nusselt.left
    expect: 0.4447
    rtol: 2e-2      # the corners between the map's cells put this mesh 1 % too high
    source: lapwood run examples/reservoir.yaml --set study.accuracy=1e-3
