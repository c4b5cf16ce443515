#include "core/equations/exchange.hpp"

#include <numbers>
#include <set>

#include "core/equations/null_vectors.hpp"
#include "core/model/derivative.hpp"

namespace lapwood {
namespace {

Expression sink_of(const Model& model, int equation, int scalar) {
  return -derivative(model.balances[equation].source, Symbol::scalar(scalar));
}

bool has_mutual_sources(const Model& model) {
  for (int i = 0; i < std::ssize(model.balances); ++i)
    for (int j = 0; j < i; ++j)
      if (!sink_of(model, i, j).is_zero() && !sink_of(model, j, i).is_zero()) return true;
  return false;
}

/// Returns the same value or derivative of the first scalar.
Symbol of_first(Symbol symbol) {
  symbol.index = 0;
  return symbol;
}

}  // namespace

ExchangeSolver::ExchangeSolver(const Discretization& discretization, const Backend& backend)
    : discretization_(&discretization), backend_(&backend) {
  if (!has_mutual_sources(discretization.model())) return;
  const int count = discretization.layout().blocks();
  equations_.resize(count);
  changes_.resize(count);
  const auto is_wanted = [](const Integral& integral, const Symbol& symbol) {
    return symbol.kind == Symbol::Kind::scalar && integral.role != Role::correction &&
           (integral.where.is_cells() || symbol.is_value());
  };
  Integrals sum;
  for (int i = 0; i < count; ++i) {
    Integrals terms = linearize(discretization.scalar(i).residual(), is_wanted);
    terms.push_back({.test = Symbol::scalar(i),
                     .integrand = discretization.scalar(i).lift(),
                     .trial = Symbol::scalar(i)});
    for (const auto& [test, integrand, where, role, trial, is_implicit] : terms)
      add_to(sum, {of_first(test),
                   Expression(Symbol(equations_[i])) * Symbol(changes_[trial.value().index]) * integrand,
                   where, role, of_first(*trial)});
  }
  // What is left of the exchange may have either sign.
  for (Integral& term : sum)
    if (term.role == Role::reaction) term.integrand = Expression::apply(Operation::max, {term.integrand, 0});
  terms_.emplace(std::move(sum), discretization.scalar(0).field(), discretization.points());
}

std::vector<ExchangeSolver::Combination> ExchangeSolver::combinations_at(const Bindings& bindings,
                                                                         double mass_weight) const {
  // Below this ratio of exchange to diffusion the scalars' own solvers need only a few more iterations. A
  // combination is slow if less than `remainder` of the exchange is left in it.
  constexpr double stiff = 10, remainder = 0.1;
  if (!terms_) return {};
  const Model& model = discretization_->model();
  const int count = discretization_->layout().blocks();
  const double wavenumber = std::numbers::pi / length(discretization_->problem().domain.size());
  std::vector<Vector> sinks;
  std::vector<bool> is_stiff;
  for (int i = 0; i < count; ++i) {
    std::vector<Expression> row;
    row.reserve(count + 1);
    for (int j = 0; j < count; ++j) row.push_back(sink_of(model, i, j));
    row.push_back(wavenumber * wavenumber * model.diffusivity(i).mean(model.dimension) +
                  mass_weight * model.balances[i].capacity);
    const Vector& sums =
        sinks.emplace_back(Integration{discretization_->mesh(), 1}.integrals_of(row, bindings));
    is_stiff.push_back(sums[i] > stiff * sums[count]);
  }
  for (int i = 0; i < count; ++i) {
    sinks[i].resize(count);
    for (int j = 0; j < count; ++j)
      if (!is_stiff[i] || !is_stiff[j]) sinks[i][j] = i == j ? 1 : 0;
  }

  std::vector<Combination> combinations;
  for (auto& [left, right] : null_vectors(sinks, remainder)) {
    bool is_elliptic = true;
    for (int i = 0; i < count; ++i) {
      equations_[i].set(left[i]);
      changes_[i].set(right[i]);
      is_elliptic &= left[i] * right[i] >= 0;
    }
    if (is_elliptic)
      combinations.push_back({std::move(left), std::move(right),
                              terms_->form(discretization_->scalar(0).field(), bindings, mass_weight)});
  }
  return combinations;
}

void ExchangeSolver::prepare(const std::vector<Combination>& combinations) {
  parts_.resize(std::max(parts_.size(), combinations.size()));
  for (std::size_t k = 0; k < combinations.size(); ++k) {
    std::set<Index> fixed;
    for (int i = 0; i < discretization_->layout().blocks(); ++i)
      if (combinations[k].changes[i] != 0)
        for (const Index node : discretization_->scalar(i).linear_system().fixed) fixed.insert(node);
    LinearSystem system{.name = "exchange", .fixed = {fixed.begin(), fixed.end()}};
    auto& [matrix, solver] = parts_[k];
    const bool is_new =
        discretization_->layout().communicator().any(!solver || solver->system().fixed != system.fixed);
    if (is_new) solver = backend_->make_solver(std::move(system));
    if (backend_->assembler().assemble_into(matrix, combinations[k].form) || is_new) solver->prepare(*matrix);
  }
}

void ExchangeSolver::add_corrections(const std::vector<Combination>& combinations, View residual,
                                     MutableView change) {
  const Layout& layout = discretization_->layout();
  for (std::size_t k = 0; k < combinations.size(); ++k) {
    Vector sum(layout.space(0)->size()), correction(sum.size());
    for (int i = 0; i < layout.blocks(); ++i)
      add_scaled(sum, combinations[k].equations[i], layout.block(residual, i));
    parts_[k].solver->zero_fixed(sum);
    parts_[k].solver->apply_preconditioner(sum, correction);
    for (int i = 0; i < layout.blocks(); ++i)
      add_scaled(layout.mutable_block(change, i), combinations[k].changes[i], correction);
  }
}

}  // namespace lapwood
