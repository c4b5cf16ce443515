lapwood_add_layer(sparse STATIC FOLDER backends/sparse BELOW backend_api
  SOURCES assembler.cpp cell_loop.cpp low_order.cpp matrix.cpp stencil.cpp unknowns.cpp)
lapwood_add_layer(eigen STATIC FOLDER backends/eigen BELOW sparse USES Eigen3::Eigen UMFPACK::UMFPACK CHOLMOD::CHOLMOD
  SOURCES cholesky.cpp direct.cpp dissection.cpp incomplete_lu.cpp lu.cpp lu_solver.cpp schur.cpp)
lapwood_add_layer(multigrid STATIC FOLDER backends/multigrid BELOW eigen
  SOURCES backend.cpp coarsening.cpp hierarchy.cpp low_order_cycle.cpp smoother.cpp)
lapwood_add_layer(tensor STATIC FOLDER backends/tensor BELOW multigrid USES PkgConfig::OpenBLAS
  SOURCES backend.cpp darcy_solver.cpp form_kernel.cpp lines.cpp mode_transform.cpp modes.cpp scalar_solver.cpp
          separation.cpp strip_basis.cpp strips.cpp)
lapwood_add_layer(backends STATIC FOLDER backends BELOW core USES lapwood_multigrid lapwood_tensor ${CMAKE_DL_LIBS}
  SOURCES footprint.cpp petsc_module.cpp registry.cpp)

if(petsc IN_LIST LAPWOOD_BACKENDS)
  lapwood_add_layer(petsc MODULE FOLDER backends/petsc BELOW sparse USES PkgConfig::PETSc MPI::MPI_CXX
    SOURCES backend.cpp handles.cpp mpi.cpp session.cpp)
  target_compile_definitions(lapwood_backends PRIVATE LAPWOOD_PETSC_MODULE="$<TARGET_FILE_NAME:lapwood_petsc>")
  target_include_directories(lapwood_backends SYSTEM PRIVATE ${PETSc_INCLUDE_DIRS})
  add_dependencies(lapwood_backends lapwood_petsc)
endif()
