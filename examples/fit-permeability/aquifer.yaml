# An aquifer between a warm fault and cool rock. Its permeability is a first guess.
name: aquifer
mesh: {size: [200, 100], cells: [6, 4], grading: 1.5}
physical:
  permeability: 1e-13
  porosity: 0.2
  conductivity: 2.4
  density: 990
  viscosity: 6e-4
  expansivity: 4e-4
  heat_capacity: 4180
  solid_density: 2650
  solid_heat_capacity: 850
boundaries:
  left: {temperature: 60}
  right: {temperature: 30}
discretization: {formulation: pressure, degree: 4}
solve: {stability: false}
