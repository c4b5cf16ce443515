#include "backends/petsc_module.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>

#include "core/algebra/blas.hpp"

#ifdef LAPWOOD_PETSC_MODULE
#include <petscconf.h>
#endif

namespace lapwood {

bool has_launcher() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"},
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

double most_petsc_unknowns() {
#ifdef PETSC_USE_64BIT_INDICES
  return 9e15;
#else
  return 2147483647;
#endif
}

#ifdef LAPWOOD_PETSC_MODULE
namespace {

template <class Function>
Function* petsc_entry(const char* name) {
  use_serial_blas();
  void* module = dlopen(LAPWOOD_PETSC_MODULE, RTLD_LAZY | RTLD_GLOBAL);
  void* entry = module != nullptr ? dlsym(module, name) : nullptr;
  if (entry == nullptr)
    throw InputError({}, fmt::format("the petsc backend could not be loaded: {}", dlerror()),
                     "install PETSc and build again with tools/setup, or choose another backend");
  return reinterpret_cast<Function*>(entry);
}

}  // namespace

decltype(BackendEntry::make) petsc_factory() {
  return [](const BackendOptions& options) {
    return std::unique_ptr<Backend>(
        petsc_entry<Backend*(const char*)>("lapwood_make_petsc_backend")(options.petsc_options.c_str()));
  };
}

void join_launcher() {
  if (has_launcher()) petsc_entry<void()>("lapwood_join_launcher")();
}
#else
decltype(BackendEntry::make) petsc_factory() { return nullptr; }

void join_launcher() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"})
    if (const char* ranks = std::getenv(name); ranks != nullptr && std::string(ranks) != "1")
      throw InputError({}, fmt::format("started on {} ranks, but this build has no PETSc and no MPI", ranks),
                       "install PETSc and run tools/setup again, or start it without mpiexec");
}
#endif

}  // namespace lapwood
