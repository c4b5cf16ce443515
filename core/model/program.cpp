#include "core/model/program.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

namespace lapwood {

Program::Program(const std::vector<Expression>& expressions,
                 const std::function<bool(const Expression&)>& is_input,
                 const std::vector<Symbol>& unknowns) {
  std::unordered_map<const void*, std::size_t> by_identity;
  std::map<std::tuple<Operation, std::array<std::size_t, 3>, const Polynomial*>, std::size_t> by_operands;
  std::vector<std::size_t> leaves;
  const auto record_leaf = [&](const Expression& node, bool is_given) {
    for (const std::size_t leaf : leaves)
      if (steps_[leaf].node == node) return leaf;
    steps_.push_back({.node = node, .input = is_given ? std::optional(inputs_.size()) : std::nullopt});
    if (is_given) inputs_.push_back(node);
    return leaves.emplace_back(steps_.size() - 1);
  };
  const auto record = [&](const auto& self, const Expression& node) -> std::size_t {
    if (const auto known = by_identity.find(node.identity()); known != by_identity.end())
      return known->second;
    const bool is_given = !node.is_constant() && is_input && is_input(node);
    if (is_given || node.arguments().empty())
      return by_identity[node.identity()] = record_leaf(node, is_given || !node.is_uniform());
    Step step{node};
    for (std::size_t i = 0; i < node.arguments().size(); ++i)
      step.operands[i] = self(self, node.arguments()[i]);
    // Two lookups with the same coordinates may read different grids.
    const std::size_t place =
        node.grid() != nullptr
            ? steps_.size()
            : by_operands.try_emplace({node.operation(), step.operands, node.polynomial()}, steps_.size())
                  .first->second;
    if (place == steps_.size()) steps_.push_back(std::move(step));
    return by_identity[node.identity()] = place;
  };
  for (const Symbol& unknown : unknowns) unknowns_.push_back(record_leaf(unknown, false));
  for (const Expression& expression : expressions) {
    if (outputs_.size() == unknowns.size()) first_step_of_iteration_ = steps_.size();
    outputs_.push_back(record(record, expression));
  }
}

/// A batch holds the registers of all steps for a run of consecutive points.
class Program::Batch {
 public:
  Batch(const Program& program, const Reader& read, Index capacity, Vector& registers)
      : program_(program), read_(read), capacity_(capacity), registers_(registers) {
    registers_.resize(program.steps_.size() * capacity);
    for (std::size_t index = 0; index < program.steps_.size(); ++index)
      if (const Step& step = program.steps_[index];
          !step.input && step.node.arguments().empty() && step.node.is_uniform())
        std::ranges::fill(slot(index), step.node.value());
  }

  void move_to(Index first, Index size) {
    first_ = first;
    size_ = size;
  }

  MutableView slot(std::size_t step) { return MutableView(registers_).subspan(step * capacity_, size_); }

  void execute(std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      const auto& [node, operands, input] = program_.steps_[index];
      const Operands in{slot(operands[0]).data(), slot(operands[1]).data(), slot(operands[2]).data()};
      const MutableView out = slot(index);
      if (input)
        read_(*input, first_, out);
      else if (const Grid* grid = node.grid())
        for (Index i = 0; i < size_; ++i)
          out[i] = grid->at({in[0][i], in[1][i], in[2][i]}, node.lookup_axes());
      else if (const Polynomial* polynomial = node.polynomial())
        polynomial->evaluate(in[0], in[1], out);
      else
        compute(node.operation(), in, out);
    }
  }

  /// Leaves the fixed point in the registers of the unknowns, or NaN if the iteration does not converge.
  void iterate() {
    // After a relative change below `last_change`, the error of Newton's method is about its square. The
    // iteration takes far fewer than `most_steps` in practice.
    constexpr double last_change = 1e-8;
    constexpr int most_steps = 100;
    const std::size_t count = program_.unknowns_.size();
    const auto unknown = [&](std::size_t k) { return slot(program_.unknowns_[k]); };
    const auto output = [&](std::size_t k) { return slot(program_.outputs_[k]); };
    execute(0, program_.first_step_of_iteration_);
    for (std::size_t k = 0; k < count; ++k) std::ranges::copy(output(k), unknown(k).begin());
    for (int step = 0; step < most_steps; ++step) {
      execute(program_.first_step_of_iteration_, program_.steps_.size());
      Vector excess(size_);
      for (std::size_t k = 0; k < count; ++k) {
        const MutableView last = unknown(k), next = output(count + k);
        for (Index i = 0; i < size_; ++i) {
          excess[i] += std::pow(next[i] - last[i], 2) - std::pow(last_change * next[i], 2);
          last[i] = next[i];
        }
      }
      if (std::ranges::none_of(excess, [](double value) { return value > 0; })) return;
    }
    for (std::size_t k = 0; k < count; ++k) std::ranges::fill(unknown(k), not_a_number);
  }

 private:
  const Program& program_;
  const Reader& read_;
  Index capacity_, first_ = 0, size_ = capacity_;
  Vector& registers_;
};

void Program::run(Index begin, Index end, const Reader& read, std::span<Vector> results,
                  Vector& registers) const {
  // Batches of this size keep the registers of a long formula in the cache.
  constexpr Index largest_batch = 128;
  Batch batch(*this, read, std::min(end - begin, largest_batch), registers);
  for (Index first = begin; first < end; first += largest_batch) {
    batch.move_to(first, std::min(end - first, largest_batch));
    unknowns_.empty() ? batch.execute(0, steps_.size()) : batch.iterate();
    for (std::size_t k = 0; k < result_count(); ++k)
      std::ranges::copy(batch.slot((unknowns_.empty() ? outputs_ : unknowns_)[k]),
                        results[k].begin() + first);
  }
}

}  // namespace lapwood
