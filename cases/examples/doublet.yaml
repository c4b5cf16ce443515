# When does the water of a geothermal doublet turn cold?
# One well injects cooled water into an aquifer, and another produces as much 1 km away. The cold front arrives after
# 21 years, and the run goes on for as long again. The fronts meet in the producer, where they overshoot a little.
name: doublet
description: Two wells in plan view, against Gringarten and Sauty's solution
tags: [heavy]
mesh: {size: [12 km, 12 km], cells: 8, plane: horizontal, thickness: 50}
physical:
  permeability: 500 mD
  porosity: 0.2
  conductivity: 2.5
  density: 1000                   # 'fluid: water' takes the place of these three
  viscosity: 3.15e-4
  heat_capacity: 4180
  solid_density: 2650
  solid_heat_capacity: 850
wells:
  injector: {at: [5500, 6000], radius: 0.15, rate: 50 L/s, temperature: 35}
  producer: {at: [6500, 6000], radius: 0.15, rate: -50 L/s}
initial: {temperature: 90}
solve: {kind: transient, end_time: 41.88 year}
checks:
  - {quantity: si.well.injector.pressure, expect: 894541, rtol: 5e-3, source: Gringarten and Sauty 1975}
  - quantity: si.well.producer.temperature
    expect: 90 - 55*0.4052
    atol: 55*0.02
    source: Gringarten and Sauty 1975, without conduction
  - {quantity: heat_imbalance, expect: 0, atol: 1e-6}
