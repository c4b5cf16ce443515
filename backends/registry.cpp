#include "backends/registry.hpp"

#include <fmt/format.h>
#include <pthread.h>

#include <algorithm>

#include "backends/eigen/backend.hpp"
#include "backends/footprint.hpp"
#include "backends/multigrid/backend.hpp"
#include "backends/petsc_module.hpp"
#include "backends/tensor/backend.hpp"
#include "core/audit/survey.hpp"
#include "core/physics/data.hpp"
#include "core/physics/make_model.hpp"
#include "core/support/resources.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

template <std::unique_ptr<Backend> (*make)()>
std::unique_ptr<Backend> without_options(const BackendOptions& /*options*/) {
  return make();
}

/// Returns whether the separable medium that `tensor` inverts is near enough to precondition the true one.
bool is_nearly_separable(const Problem& problem) {
  constexpr double most_contrast = 30;
  // With a stress it takes the mean of the drag, which suits no mix of clear fluid, rock and solid.
  const Model model = make_model(problem);
  const bool is_mixed =
      problem.flow.has_solid || (problem.flow.stress_of_clear_fluid > 0 &&
                                 !resistance_of(problem).mean(problem.dimension()).is_uniform());
  if (model.has_stress() && (is_mixed || model.stress_coefficient().may_jump())) return false;
  for (const Medium& medium : media_of(problem))
    for (const Expression& entry : medium.leading_minors(problem.dimension()))
      if (inseparable_contrast(entry, problem.domain) > most_contrast) return false;
  return true;
}

/// Returns whether the axes suit the dense eigenproblems of `tensor`. Their cost is the cube of the nodes,
/// and their error grows with the ratio of cell widths. Vertices on a log's beds may be too many or too
/// close.
bool has_plain_axes(const Box& box, int degree) {
  constexpr Index most_nodes = 1000;
  constexpr double thinnest_cell = 1e-8;
  for (int axis = 0; axis < box.dimension; ++axis) {
    const Vector& vertices = box.fitted_vertices[axis];
    if (std::ssize(vertices) * degree > most_nodes) return false;
    for (std::size_t i = 1; i < vertices.size(); ++i)
      if (vertices[i] - vertices[i - 1] < thinnest_cell * box.size[axis]) return false;
  }
  return true;
}

std::string fastest_for(const Problem& problem, const Method& method, bool solves_often) {
  const Domain& domain = problem.domain;
  const bool has_petsc = std::ranges::find(backends(), "petsc", &BackendEntry::name)->make != nullptr;
  if (is_under_mpi_launcher() && has_petsc) return "petsc";
  // Iterations grow with the Reynolds number, unless a time step's mass hides it. Up to this size the LU is
  // the cheaper, and it keeps its lead for longer at a high degree.
  const double most_nodes_with_inertia = method.degree < 5 ? 1e4 : 3e4;
  if (method.is_steady && domain.dimension() == 2 &&
      domain.node_count(method.degree) <= most_nodes_with_inertia && make_model(problem).has_inertia() &&
      2 * direct_memory(domain, method) < available_memory() / 2)
    return "eigen";
  // Round wells the scalars are factorised on any backend, and in a plane a pressure that they change is too.
  if (domain.dimension() == 2 && !problem.wells.empty() && make_model(problem).scalars_act_on_flow())
    return "eigen";
  if (domain.is_box() && has_plain_axes(domain.box, method.degree) && is_nearly_separable(problem))
    return "tensor";
  // Multigrid overtakes the LU at roughly these numbers of nodes. It does so far later if one set of factors
  // serves many solves, or if a viscous stress takes many cycles.
  const bool is_3d = domain.dimension() == 3;
  double most_nodes_for_lu = is_3d ? 2e3 : 1e4;
  if (solves_often || make_model(problem).has_stress())
    most_nodes_for_lu = is_3d ? 1e4 : std::numeric_limits<double>::max();
  // A time run needs only Cholesky's factors of the pressure, and mostly incomplete ones of the scalars.
  if (is_3d && !method.is_steady && method.formulation == Formulation::pressure) most_nodes_for_lu = 6e4;
  // Multigrid sees neither the conduit of a fault, nor the fronts round a well.
  if (!problem.wells.empty() || !problem.faults.empty())
    most_nodes_for_lu = is_3d && problem.faults.empty() ? 1e5 : infinity;
  const bool is_large = domain.node_count(method.degree) > most_nodes_for_lu ||
                        direct_memory(domain, method) > available_memory() / 2;
  return is_large ? "multigrid" : "eigen";
}

std::deque<BackendEntry>& entries() {
  static std::deque<BackendEntry> list{
      {"tensor", "no matrices: sum factorisation and fast diagonalisation, for boxes", true, tensor_memory,
       without_options<tensor::make_backend>},
      {"multigrid", "GMRES with algebraic multigrid, for any mesh", true, iterative_memory,
       without_options<multigrid::make_backend>},
      {"eigen", "sparse factors by UMFPACK and CHOLMOD for both equations", true, direct_memory,
       without_options<eigen::make_direct_backend>},
      {"eigen-schur", "the paper's route: a pressure Schur complement over UMFPACK, and GMRES for heat", true,
       direct_memory, without_options<eigen::make_schur_backend>},
      {"petsc", "GMRES with field splits and algebraic multigrid, on any number of ranks", false,
       iterative_memory, petsc_factory(), most_petsc_unknowns()},
  };
  return list;
}

}  // namespace

const std::deque<BackendEntry>& backends() { return entries(); }

std::unique_lock<std::recursive_mutex> take_turn_at_unsafe_backends() {
  static std::recursive_mutex turn;
  static bool is_abandoned = false;
  [[maybe_unused]] static const int registered = pthread_atfork(
      nullptr, nullptr, [] { is_abandoned = !std::unique_lock(turn, std::try_to_lock).owns_lock(); });
  if (is_abandoned)
    throw SolveError(
        "this process was forked in the middle of a solve on petsc or on an added backend, and cannot use "
        "those\n  remedy: fork before that solve, spawn the process instead, or choose another backend");
  return std::unique_lock(turn);
}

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
                                   const Method& method, bool solves_often) {
  const BackendEntry& entry =
      find_backend(lower_case(name) == "auto" ? fastest_for(problem, method, solves_often) : name, origin);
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

}  // namespace lapwood
