#include "backends/registry.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "backends/eigen/backend.hpp"
#include "backends/tensor/backend.hpp"
#include "core/algebra/blas.hpp"
#include "core/model/survey.hpp"
#include "core/support/memory.hpp"
#include "core/support/text.hpp"

#ifdef LAPWOOD_PETSC_MODULE
#include <petscconf.h>
#endif

namespace lapwood {
namespace {

template <std::unique_ptr<Backend> (*make)()>
std::unique_ptr<Backend> with_serial_blas(const BackendOptions& /*options*/) {
  use_serial_blas();
  return make();
}

bool has_launcher() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"},
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

#ifdef LAPWOOD_PETSC_MODULE
/// PETSc and the dozens of libraries behind it take longer to load than a small case takes to solve. So this
/// backend is a module, loaded when it is chosen.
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

std::unique_ptr<Backend> load_petsc(const BackendOptions& options) {
  return std::unique_ptr<Backend>(
      petsc_entry<Backend*(const char*)>("lapwood_make_petsc_backend")(options.petsc_options.c_str()));
}

void join_ranks() { petsc_entry<void()>("lapwood_join_launcher")(); }
#else
constexpr std::nullptr_t load_petsc = nullptr;

void join_ranks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"})
    if (const char* ranks = std::getenv(name); ranks != nullptr && std::string(ranks) != "1")
      throw InputError({}, fmt::format("started on {} ranks, but this build has no PETSc and no MPI", ranks),
                       "install PETSc and run tools/setup again, or start it without mpiexec");
}
#endif

#ifdef PETSC_USE_64BIT_INDICES
constexpr double most_petsc_unknowns = 9e15;
#else
constexpr double most_petsc_unknowns = 2147483647;
#endif

// Rough estimates, which count a Krylov basis. A stability analysis adds up to a hundred nodal vectors.
double flow_blocks(const Domain& domain, const Method& method) {
  return method.formulation == Formulation::pressure ? 1 : domain.dimension();
}

double tensor_memory(const Domain& domain, const Method& method) {
  double eigenvectors = 0;
  for (int axis = 0; axis < domain.dimension(); ++axis)
    eigenvectors += 30 * std::pow(static_cast<double>(domain.box.cells[axis]) * method.degree, 2);
  return (method.is_stabilised ? 700 * domain.dimension() : 300 + 200 * domain.dimension()) *
             domain.node_count(method.degree) +
         eigenvectors;
}

double iterative_memory(const Domain& domain, const Method& method) {
  const double entries_per_row = std::pow(method.degree + 2, domain.dimension());
  return (1000 + 100 * flow_blocks(domain, method) * entries_per_row) * domain.node_count(method.degree);
}

/// Nested dissection fills n log n entries in 2D and n^(4/3) in 3D.
double direct_memory(const Domain& domain, const Method& method) {
  const double nodes = domain.node_count(method.degree);
  return iterative_memory(domain, method) +
         flow_blocks(domain, method) * nodes *
             (domain.dimension() == 2 ? 125 * std::log2(nodes) : 500 * std::cbrt(nodes));
}

/// Beyond this, what `tensor` inverts is too far from the medium to precondition it well.
bool is_nearly_separable(const Problem& problem) {
  constexpr double most_contrast = 30;
  for (const Medium* medium : {&problem.resistivity, &problem.diffusivity})
    for (const Expression& entry : medium->leading_minors(problem.dimension()))
      if (inseparable_contrast(entry, problem.domain) > most_contrast) return false;
  return true;
}

std::string fastest_for(const Problem& problem, const Method& method) {
  const Domain& domain = problem.domain;
  const bool has_petsc = std::ranges::find(backends(), "petsc", &BackendEntry::name)->make != nullptr;
  if (has_launcher() && has_petsc) return "petsc";
  if (domain.is_box() && is_nearly_separable(problem)) return "tensor";
  const bool is_large = domain.dimension() == 3 ? domain.node_count(method.degree) > 10000
                                                : direct_memory(domain, method) > machine_memory() / 2;
  return is_large && has_petsc ? "petsc" : "eigen";
}

std::deque<BackendEntry>& entries() {
  static std::deque<BackendEntry> list{
      {"tensor", "no matrices: sum factorisation and fast diagonalisation, for boxes", true, tensor_memory,
       with_serial_blas<tensor::make_backend>},
      {"eigen", "sparse LU by UMFPACK for both equations", true, direct_memory,
       with_serial_blas<eigen::make_direct_backend>},
      {"eigen-schur", "the paper's route: a pressure Schur complement over UMFPACK, and GMRES for heat", true,
       direct_memory, with_serial_blas<eigen::make_schur_backend>},
      {"petsc", "GMRES with field splits and algebraic multigrid, on any number of ranks", false,
       iterative_memory, load_petsc, most_petsc_unknowns},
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

const BackendEntry& choose_backend(const std::string& name, const Origin& origin, const Problem& problem,
                                   const Method& method) {
  const BackendEntry& entry =
      find_backend(lower_case(name) == "auto" ? fastest_for(problem, method) : name, origin);
  if (entry.name != "petsc" && world()->ranks() > 1)
    throw InputError(origin,
                     fmt::format("the backend '{}' is serial, but the program runs on {} ranks", entry.name,
                                 world()->ranks()),
                     "use --backend petsc or auto, or start it without mpiexec");
  if (entry.name == "tensor" && !problem.domain.is_box())
    throw InputError(origin, "the backend 'tensor' is for boxes, but the mesh comes from a file",
                     "use auto, eigen or petsc");
  return entry;
}

void join_launcher() {
  if (has_launcher()) join_ranks();
}

}  // namespace lapwood
