lapwood_add_layer(support OBJECT FOLDER core/support USES Threads::Threads
  SOURCES communicator.cpp dense.cpp error.cpp interrupt.cpp launcher.cpp memory.cpp openmp.cpp
          process_settings.cpp resources.cpp roots.cpp text.cpp threads.cpp)
# simd.hpp includes Boost.
target_link_libraries(lapwood_support PUBLIC Boost::headers)
lapwood_add_layer(mesh OBJECT FOLDER core/mesh BELOW support USES METIS::METIS
  SOURCES boundary.cpp box.cpp domain.cpp geometry.cpp gmsh.cpp gmsh_cells.cpp gmsh_file.cpp gmsh_scanner.cpp
          gmsh_split.cpp locator.cpp mesh.cpp ownership.cpp partition.cpp periodic.cpp shape.cpp triangulation.cpp
          triangulation_cuts.cpp)
lapwood_add_layer(fem OBJECT FOLDER core/fem BELOW mesh USES Boost::headers PkgConfig::OpenBLAS
  SOURCES basis.cpp element.cpp interpolation.cpp mapping.cpp quadrature.cpp refinement.cpp space.cpp
          wall_nodes.cpp)
lapwood_add_layer(model OBJECT FOLDER core/model BELOW fem USES date::date
  SOURCES breakpoints.cpp calendar.cpp cube_root.cpp dates.cpp derivative.cpp expression.cpp grid.cpp interval.cpp
          medium.cpp model.cpp operation.cpp parser.cpp polynomial.cpp problem.cpp program.cpp)
lapwood_add_layer(algebra OBJECT FOLDER core/algebra BELOW fem USES PkgConfig::OpenBLAS
  SOURCES arnoldi.cpp blas.cpp bordered.cpp coefficient.cpp composite_solvers.cpp form.cpp gmres.cpp
          lagged_solver.cpp layout.cpp linear_solver.cpp plain_operator.cpp vectors.cpp)
lapwood_add_layer(physics OBJECT COLD FOLDER core/physics BELOW model
  SOURCES brinkman.cpp buoyancy.cpp continuity.cpp darcy.cpp data.cpp dispersion.cpp drag.cpp faults.cpp
          forchheimer.cpp inertia.cpp make_model.cpp manufactured.cpp transport.cpp viscosity.cpp water.cpp wells.cpp)
lapwood_add_layer(discretization OBJECT FOLDER core/discretization BELOW physics algebra
  SOURCES bindings.cpp discrete_integrals.cpp discretization.cpp evaluator.cpp features.cpp fixed_values.cpp
          flow.cpp integral.cpp integration.cpp meshing.cpp pressure.cpp sampler.cpp sampling.cpp scalar.cpp
          skew_advection.cpp spaces.cpp supg.cpp taylor_hood.cpp valid_range.cpp wall_velocity.cpp)
lapwood_add_layer(audit OBJECT FOLDER core/audit BELOW discretization
  SOURCES data_audit.cpp datum_places.cpp edges.cpp hidden_features.cpp hydrostatic_balance.cpp jumps.cpp
          lost_data.cpp means.cpp pulses.cpp quadrature_errors.cpp shear_layers.cpp survey.cpp)
lapwood_add_layer(equations OBJECT FOLDER core/equations BELOW audit USES Eigen3::Eigen
  SOURCES coarse_level.cpp equations.cpp exchange.cpp flow_solver.cpp free_levels.cpp held_flow.cpp hydrostatic.cpp
          invariants.cpp linearization.cpp linearization_blocks.cpp norm.cpp null_vectors.cpp patterns.cpp rest.cpp scales.cpp
          stable_step.cpp start.cpp state.cpp translations.cpp transport_solver.cpp)
lapwood_add_layer(drivers OBJECT COLD FOLDER core/drivers BELOW equations USES Eigen3::Eigen
  SOURCES arc.cpp bifurcations.cpp branch.cpp branch_point.cpp continuation.cpp deflation.cpp
          error_scales.cpp explicit_steps.cpp mode_refinement.cpp newton.cpp onset.cpp picard.cpp
          repeated_modes.cpp stability.cpp states.cpp steady.cpp steady_stages.cpp step_predictor.cpp
          time_stepper.cpp transient.cpp)
lapwood_add_layer(measures OBJECT FOLDER core/measures BELOW drivers USES Boost::headers
  SOURCES bounds.cpp budget.cpp clashing_walls.cpp max_speed.cpp omissions.cpp probes.cpp problem_diagram.cpp
          quantities.cpp quantity.cpp range_of_laws.cpp resolution.cpp roughness.cpp si.cpp time_average.cpp
          volume.cpp wall_profile.cpp wall_shape.cpp walls.cpp wells.cpp)
lapwood_add_layer(adaptivity OBJECT FOLDER core/adaptivity BELOW measures
  SOURCES adapted_simplices.cpp dual.cpp fault_paths.cpp grid_lines.cpp indicators.cpp local_errors.cpp marking.cpp
          site_mesh.cpp wall_layers.cpp well_sizes.cpp)
lapwood_add_layer(io OBJECT FOLDER core/io BELOW adaptivity USES PkgConfig::HDF5 ZLIB::ZLIB ${LAPWOOD_YAML}
  SOURCES checkpoint.cpp files.cpp folder_lock.cpp hdf5_file.cpp nodal_fields.cpp node_order.cpp npy.cpp
          stored_field.cpp table_formats.cpp vtk_cells.cpp vtu.cpp)
lapwood_add_layer(tables OBJECT FOLDER core/tables BELOW io
  SOURCES cell_arrays.cpp csv.cpp deck.cpp deck_effects.cpp deck_keywords.cpp gaps.cpp grdecl.cpp
          grid_reader.cpp las.cpp nulls.cpp sheet.cpp well_depths.cpp)
lapwood_add_layer(yaml OBJECT COLD FOLDER core/yaml BELOW io USES ${LAPWOOD_YAML}
  SOURCES document.cpp yaml_tree.cpp)
lapwood_add_layer(case OBJECT COLD FOLDER core/case BELOW tables yaml USES nlohmann_json::nlohmann_json UDUNITS::UDUNITS
  SOURCES case_keys.cpp conversions.cpp domain_reader.cpp fluid_reader.cpp identity.cpp input_files.cpp output_reader.cpp
          physical_reader.cpp problem_reader.cpp released_scales.cpp rock.cpp rock_properties.cpp run_reader.cpp
          scalar_reader.cpp schema.cpp site_defaults.cpp site_reader.cpp table_reader.cpp table_units.cpp
          unit_system.cpp values.cpp wall_reader.cpp)

# Shared, so that a backend that is loaded at run time works with the same core as the program.
add_library(lapwood_core SHARED)
foreach(layer support mesh fem model algebra physics discretization audit equations drivers measures adaptivity io
              tables yaml case)
  target_link_libraries(lapwood_core PUBLIC lapwood_${layer})
endforeach()
target_link_options(lapwood_core PRIVATE -Wl,-Bsymbolic-functions)

# Backends link the whole core but see it only up to the interfaces that they implement.
add_library(lapwood_backend_api INTERFACE)
target_link_libraries(lapwood_backend_api INTERFACE $<LINK_ONLY:lapwood_core>)
target_include_directories(lapwood_backend_api INTERFACE $<TARGET_PROPERTY:lapwood_algebra,INTERFACE_INCLUDE_DIRECTORIES>)
