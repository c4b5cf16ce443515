#include "backends/registry.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "backends/eigen/backend.hpp"
#include "backends/tensor/backend.hpp"
#include "core/algebra/blas.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

template <std::unique_ptr<Backend> (*make)()>
std::unique_ptr<Backend> with_serial_blas(const BackendOptions& /*options*/) {
  use_serial_blas();
  return make();
}

#ifdef LAPWOOD_PETSC_MODULE
/// PETSc and the dozens of libraries behind it take longer to load than a small case takes to solve. So this
/// backend is a module, loaded when it is chosen.
std::unique_ptr<Backend> load_petsc(const BackendOptions& options) {
  use_serial_blas();
  void* module = dlopen(LAPWOOD_PETSC_MODULE, RTLD_LAZY | RTLD_GLOBAL);
  void* entry = module != nullptr ? dlsym(module, "lapwood_make_petsc_backend") : nullptr;
  if (entry == nullptr)
    throw InputError({}, fmt::format("the petsc backend could not be loaded: {}", dlerror()),
                     "install PETSc and build again with tools/setup, or choose another backend");
  return std::unique_ptr<Backend>(
      reinterpret_cast<Backend* (*)(const char*)>(entry)(options.petsc_options.c_str()));
}
#else
constexpr std::nullptr_t load_petsc = nullptr;
#endif

// Rough estimates, which count a Krylov basis. A stability analysis adds up to a hundred nodal vectors.

double entries_per_row(const Box& box, int degree) { return std::pow(degree + 2, box.dimension); }

double tensor_memory(const Box& box, int degree) {
  double eigenvectors = 0;
  for (int axis = 0; axis < box.dimension; ++axis)
    eigenvectors += 30 * std::pow(static_cast<double>(box.cells[axis]) * degree, 2);
  return 700 * box.node_count(degree) + eigenvectors;
}

double iterative_memory(const Box& box, int degree) {
  return (1000 + 100 * box.dimension * entries_per_row(box, degree)) * box.node_count(degree);
}

/// Nested dissection fills n log n entries in 2D and n^(4/3) in 3D.
double direct_memory(const Box& box, int degree) {
  const double nodes = box.node_count(degree);
  return iterative_memory(box, degree) +
         nodes * (box.dimension == 2 ? 250 * std::log2(nodes) : 1500 * std::cbrt(nodes));
}

std::deque<BackendEntry>& entries() {
  static std::deque<BackendEntry> list{
      {"tensor", "no matrices: sum factorisation and fast diagonalisation, for boxes", true, tensor_memory,
       with_serial_blas<tensor::make_backend>},
      {"eigen", "sparse LU by UMFPACK for both equations", true, direct_memory,
       with_serial_blas<eigen::make_direct_backend>},
      {"eigen-schur", "the paper's route: a pressure Schur complement over UMFPACK, and GMRES for heat", true,
       direct_memory, with_serial_blas<eigen::make_schur_backend>},
      {"petsc", "GMRES with a field-split Schur preconditioner and algebraic multigrid", false,
       iterative_memory, load_petsc},
  };
  return list;
}

}  // namespace

const std::deque<BackendEntry>& backends() { return entries(); }

void add_backend(BackendEntry entry) {
  entry.name = lower_case(entry.name);
  if (entry.name == "auto" || std::ranges::count(entries(), entry.name, &BackendEntry::name) > 0)
    throw InputError({}, fmt::format("the backend name '{}' is taken", entry.name), "choose another name");
  entries().push_back(std::move(entry));
}

const BackendEntry& find_backend(const std::string& name, const Origin& origin) {
  // The list opens with the fastest, and every mesh is a box.
  if (lower_case(name) == "auto") return backends().front();
  std::vector<std::string> names{"auto"};
  for (const BackendEntry& entry : backends()) {
    names.push_back(entry.name);
    if (entry.name != lower_case(name)) continue;
    if (entry.make != nullptr) return entry;
    throw InputError(origin, fmt::format("the backend '{}' is not built into this program", name),
                     "install its library and run tools/setup again, or choose another backend");
  }
  throw InputError(origin, fmt::format("unknown backend '{}'", name), suggest(name, names));
}

}  // namespace lapwood
