#include "core/equations/linearization_blocks.hpp"

#include <cmath>
#include "core/algebra/plain_operator.hpp"
#include "core/algebra/vectors.hpp"

namespace lapwood {

Linearization::Blocks::Blocks(const Linearization& at)
    : at_(at),
      layout_(at.equations_->layout()),
      flow_(at.equations_->flow_solver()),
      flow_solver_(at.tangent_ ? &flow_.linear_solver(*at.tangent_) : nullptr),
      flow_coupling_(at.tangent_ ? &flow_.coupling(*at.tangent_) : nullptr),
      load_(flow_layout().size()),
      flow_change_(load_.size()),
      carried_(layout_.space(0)->size()) {
  for (int block = 0; block < layout_.blocks(); ++block) {
    TransportSolver& transport = at.equations_->transport(block);
    solvers_.push_back(&transport.linear_solver(at.arguments_[block]));
    couplings_.push_back(transport.couplings(at.couplings_[block], !at.tangent_));
  }
  at.equations_->exchange_solver().prepare(at.slow_combinations_);
}

void Linearization::Blocks::weigh(MutableView rows, double power) const {
  for (int block = 0; block < std::ssize(at_.row_weights_); ++block)
    scale(layout_.mutable_block(rows, block), std::pow(at_.row_weights_[block], power));
}

void Linearization::Blocks::add_weighted(MutableView sum, int power, View rows, double factor) const {
  const Layout& flow = flow_layout();
  for (int block = 0; block < flow.blocks(); ++block) {
    const double weight =
        at_.flow_weight_.value() * (block + 1 == flow.blocks() ? at_.continuity_weight_ : 1);
    add_scaled(flow.mutable_block(sum, block), factor * std::pow(weight, power), flow.block(rows, block));
  }
  add_scaled(sum.last(flow.lumped()), factor * std::pow(at_.flow_weight_.value(), power),
             rows.last(flow.lumped()));
}

std::vector<Index> Linearization::Blocks::ghosts() const {
  std::vector<Index> all = layout_.ghosts();
  if (at_.flow_weight_)
    for (const Index ghost : flow_layout().ghosts()) all.push_back(layout_.size() + ghost);
  return all;
}

std::optional<int> Linearization::Blocks::iteration_limit() const {
  std::optional<int> least = at_.flow_weight_ ? flow_solver_->iteration_limit() : std::nullopt;
  for (const LinearSolver* solver : solvers_)
    if (const auto own = solver->iteration_limit()) least = std::min(*own, least.value_or(*own));
  return least;
}

void Linearization::Blocks::strengthen() {
  if (std::ranges::none_of(solvers_,
                           [](const LinearSolver* solver) { return solver->iteration_limit().has_value(); }))
    flow_solver_->strengthen();
  for (LinearSolver* solver : solvers_)
    if (solver->iteration_limit()) solver->strengthen();
}

double Linearization::Blocks::round_off_level(View change) const {
  double level = at_.tangent_ ? flow_solver_->round_off_level(flow_change_) : 0;
  for (int block = 0; block < layout_.blocks(); ++block)
    level += (at_.row_weights_.empty() ? 1 : at_.row_weights_[block]) *
             solvers_[block]->round_off_level(layout_.block(change, block));
  return level;
}

void Linearization::Blocks::apply(View change, MutableView product, double tolerance, bool with_transport) {
  set_load(change);
  std::ranges::fill(flow_change_, 0.0);
  if (at_.tangent_) flow_.work().add(flow_solver_->solve(load_, flow_change_, {tolerance}));
  scalar_rows(with_transport ? change : View(), product);
}

Vector Linearization::Blocks::apply_transposed(Vector y) {
  const auto transposed = [](const Operator& matrix, View x) {
    return PlainOperator(transpose(matrix.form())) * x;
  };
  const Index nodes = std::ssize(carried_);
  at_.equations_->zero_fixed(y);
  Vector product = layout_.by_block(
      [&](int block) { return transposed(solvers_[block]->matrix(), layout_.block(y, block)); });
  const auto scatter = [&](View variables) {
    for (int block = 0; block < layout_.blocks(); ++block)
      add_scaled(layout_.mutable_block(product, block), at_.buoyancy_weights_[block], variables.first(nodes));
    if (std::ssize(variables) > nodes) add_scaled(product, 1, variables.subspan(nodes));
  };
  for (int block = 0; const auto [of_flow, of_coupling] : couplings_) {
    const View rows = layout_.block(y, block++);
    if (of_flow != nullptr) add_scaled(load_, 1, transposed(*of_flow, rows));
    if (of_coupling != nullptr) scatter(transposed(*of_coupling, rows));
  }
  if (at_.equations_->model().names_pressure)
    at_.equations_->discretization().flow().level_pressure_transposed(load_);
  // A is symmetric but for inertia, and its preconditioner serves its transpose too.
  const PlainOperator flow_matrix(transpose(flow_solver_->matrix().form()));
  NearbySolver solver(*flow_solver_);
  solver.prepare(flow_matrix);
  flow_.work().add(solver.solve(load_, flow_change_));
  scatter(transposed(*flow_coupling_, flow_change_));
  at_.equations_->zero_fixed(product);
  return product;
}

void Linearization::Blocks::extend(Vector& change) const {
  if (at_.flow_weight_) change.insert(change.end(), flow_change_.begin(), flow_change_.end());
}

void Linearization::Blocks::apply_extended(View change, MutableView product) {
  const View scalars = change.first(layout_.size());
  if (!at_.flow_weight_) return apply(scalars, product, solver_tolerance);
  set_load(scalars);
  copy(change.subspan(scalars.size()), flow_change_);
  scalar_rows(scalars, product);
  set_flow_rows(product.subspan(scalars.size()));
}

void Linearization::Blocks::apply_preconditioned(View y, MutableView change, MutableView product,
                                                 bool is_checked) {
  for (int block = 0; block < layout_.blocks(); ++block)
    solvers_[block]->apply_preconditioner(layout_.block(y, block), layout_.mutable_block(change, block));
  at_.equations_->exchange_solver().add_corrections(at_.slow_combinations_, y, change);
  if (!at_.tangent_ || (is_checked && !at_.flow_weight_)) return apply(change, product, solver_tolerance);

  const View y_of_flow = y.subspan(change.size());
  set_load(change);
  flow_solver_->zero_fixed(load_);
  if (at_.flow_weight_) add_weighted(load_, -1, y_of_flow);
  flow_solver_->apply_preconditioner(load_, flow_change_);
  scalar_rows(change, product);
  if (!at_.flow_weight_) return;

  const MutableView flow_rows = product.subspan(change.size());
  set_flow_rows(flow_rows);
  add_scaled(flow_rows, 1, y_of_flow);
}

double Linearization::Blocks::weight_of_flow() {
  const Layout& flow = flow_layout();
  const bool has_velocity = flow.blocks() > 1;
  const auto without_pressure = [&](Vector vector) {
    if (has_velocity) std::ranges::fill(flow.mutable_block(vector, flow.blocks() - 1), 0.0);
    return vector;
  };
  Vector x =
      without_pressure(flow_solver_->system().has_viscous_term ? Vector(flow.size(), 1.0) : flow.noise(0));
  for (int smoothing = 0; smoothing < 2 && !has_velocity; ++smoothing) {
    x.resize(flow_coupling_->form().trial.size());
    flow_coupling_->apply(x, load_);
    x.resize(flow.size());
    flow_solver_->zero_fixed(load_);
    flow_solver_->apply_preconditioner(load_, x);
  }
  const double carried = carried_by(x);
  const double force = flow.norm(without_pressure(flow_solver_->matrix() * x));
  return carried > 0 && force > 0 ? carried / force : 1;
}

std::pair<double, double> Linearization::Blocks::weights_with_inertia() {
  const Layout& flow = flow_layout();
  const Index velocities = flow.offset(flow.blocks() - 1);
  const Vector& volumes = at_.equations_->discretization().spaces().nodal_weights;
  Vector x = flow.noise(0);
  for (int smoothing = 0; smoothing < 3; ++smoothing) {
    for (Index i = 0; i < flow.size(); ++i)
      load_[i] = i < velocities ? volumes[i % std::ssize(volumes)] * x[i] : 0;
    flow_solver_->zero_fixed(load_);
    flow_solver_->apply_preconditioner(load_, x);
  }
  // The flow must count even where the scalars are uniform, as much as if they spanned this share of their
  // scale.
  constexpr double least_range = 0.1;
  Vector moved(flow.size());
  for (Index i = 0; i < velocities; ++i) moved[i] = volumes[i % std::ssize(volumes)] * x[i];
  const double least = least_range * flow.norm(moved) / at_.equations_->problem().domain.shortest_side();
  const double weight = std::max(carried_by(x), least) / flow.norm(load_);
  std::fill(x.begin() + flow.offset(1), x.end(), 0.0);
  Vector rows = flow_solver_->matrix() * x;
  flow_solver_->zero_fixed(rows);
  const double divergence = Layout({flow.space(flow.blocks() - 1)}).norm(View(rows).subspan(velocities));
  std::fill(rows.begin() + velocities, rows.end(), 0.0);
  const double of_continuity = flow.norm(rows) / divergence;
  return {std::isnormal(weight) ? weight : 1, std::isnormal(of_continuity) ? of_continuity : 1};
}

double Linearization::Blocks::carried_by(View x) const {
  return at_.equations_->size_of(layout_.by_block([&](int block) {
    return couplings_[block].of_flow != nullptr ? *couplings_[block].of_flow * x : Vector(carried_.size());
  }),
                                 at_.row_weights_);
}

void Linearization::Blocks::set_load(View change) {
  at_.equations_->discretization().flow().gather_coupling(at_.buoyancy_weights_, change, variables_);
  if (at_.tangent_) flow_coupling_->apply(variables_, load_);
  const auto needs_more = [&](const Couplings<Form>& forms) {
    return forms.of_coupling.trial.size() > std::ssize(variables_);
  };
  if (std::ranges::any_of(at_.couplings_, needs_more))
    variables_.insert(variables_.end(), change.begin(), change.end());
}

void Linearization::Blocks::set_flow_rows(MutableView rows) {
  flow_solver_->matrix().apply(flow_change_, rows);
  add_scaled(load_, -1, rows);
  std::ranges::fill(rows, 0.0);
  add_weighted(rows, 1, load_, -1);
  flow_solver_->zero_fixed(rows);
}

void Linearization::Blocks::scalar_rows(View change, MutableView product) {
  if (at_.equations_->model().names_pressure)
    at_.equations_->discretization().flow().level_pressure(flow_change_);
  for (int block = 0; block < layout_.blocks(); ++block) {
    const MutableView rows = layout_.mutable_block(product, block);
    const auto add = [&](const Operator& matrix, View x) {
      matrix.apply(x, carried_);
      add_scaled(rows, 1, carried_);
    };
    const auto [of_flow, of_coupling] = couplings_[block];
    if (of_flow != nullptr)
      of_flow->apply(flow_change_, rows);
    else
      std::ranges::fill(rows, 0.0);
    if (!change.empty()) add(solvers_[block]->matrix(), layout_.block(change, block));
    if (of_coupling != nullptr) add(*of_coupling, View(variables_).first(of_coupling->form().trial.size()));
    solvers_[block]->zero_fixed(rows);
    if (at_.is_held_[block]) std::ranges::fill(rows, 0.0);
  }
  if (at_.is_steady_ && !change.empty()) at_.equations_->free_levels().amend_derivative(change, product);
}

}  // namespace lapwood
