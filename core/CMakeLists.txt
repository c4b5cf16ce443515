lapwood_add_layer(support OBJECT FOLDER core/support USES Threads::Threads
  SOURCES error.cpp memory.cpp text.cpp threads.cpp)
lapwood_add_layer(mesh OBJECT FOLDER core/mesh BELOW support
  SOURCES box.cpp)
lapwood_add_layer(fem OBJECT FOLDER core/fem BELOW mesh
  SOURCES basis.cpp element.cpp mapping.cpp quadrature.cpp space.cpp)
lapwood_add_layer(model OBJECT FOLDER core/model BELOW fem
  SOURCES derivative.cpp expression.cpp manufactured.cpp parser.cpp problem.cpp)
lapwood_add_layer(algebra OBJECT FOLDER core/algebra BELOW model USES PkgConfig::OpenBLAS
  SOURCES arnoldi.cpp blas.cpp form.cpp gmres.cpp layout.cpp linear_solver.cpp vectors.cpp)
lapwood_add_layer(discretization OBJECT FOLDER core/discretization BELOW algebra
  SOURCES discretization.cpp heat.cpp sampling.cpp taylor_hood.cpp)
lapwood_add_layer(drivers OBJECT FOLDER core/drivers BELOW discretization
  SOURCES branch.cpp continuation.cpp jacobian.cpp newton.cpp picard.cpp scales.cpp stability.cpp steady.cpp step_predictor.cpp
          system.cpp time_stepper.cpp transient.cpp)
lapwood_add_layer(measures OBJECT FOLDER core/measures BELOW drivers
  SOURCES probes.cpp quantities.cpp resolution.cpp volume.cpp walls.cpp)
lapwood_add_layer(io OBJECT FOLDER core/io BELOW measures USES yaml-cpp
  SOURCES document.cpp files.cpp problem_reader.cpp run_reader.cpp schema.cpp table_formats.cpp values.cpp
          vtu.cpp)

# Shared, so that a backend that is loaded at run time works with the same core as the program.
add_library(lapwood_core SHARED)
target_link_libraries(lapwood_core PUBLIC lapwood_support lapwood_mesh lapwood_fem lapwood_model lapwood_algebra
                      lapwood_discretization lapwood_drivers lapwood_measures lapwood_io)
target_link_options(lapwood_core PRIVATE -Wl,-Bsymbolic-functions)

# Backends link the whole core but see it only up to the interfaces that they implement.
add_library(lapwood_backend_api INTERFACE)
target_link_libraries(lapwood_backend_api INTERFACE $<LINK_ONLY:lapwood_core>)
target_include_directories(lapwood_backend_api INTERFACE $<TARGET_PROPERTY:lapwood_algebra,INTERFACE_INCLUDE_DIRECTORIES>)
