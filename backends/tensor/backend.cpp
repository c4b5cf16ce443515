#include "backends/tensor/backend.hpp"

#include "backends/eigen/lu_solver.hpp"
#include "backends/tensor/darcy_solver.hpp"
#include "backends/tensor/scalar_solver.hpp"

namespace lapwood::tensor {
namespace {

class KernelOperator : public Operator {
 public:
  explicit KernelOperator(Form form) : Operator(std::move(form)), kernel_(this->form()) {}

 private:
  void reassemble() override { kernel_.update(form()); }
  void apply_on_own_cells(View x, MutableView y) const override {
    kernel_.apply(x, y);
    for (const auto& [row, column, value, side] : *form().wall_entries) y[row] += value * x[column];
  }

  FormKernel<double> kernel_;
};

class KernelAssembler : public Assembler {
 public:
  std::unique_ptr<Operator> assemble(Form form) const override {
    return std::make_unique<KernelOperator>(std::move(form));
  }
};

class TensorBackend : public BackendOf<KernelAssembler, DarcySolver, ScalarSolver, ScalarSolver> {
 public:
  std::unique_ptr<LinearSolver> make_solver(LinearSystem system) const override {
    if (system.has_wells) return std::make_unique<eigen::LuSolver>(std::move(system));
    return BackendOf::make_solver(std::move(system));
  }
};

}  // namespace

std::unique_ptr<Backend> make_backend() { return std::make_unique<TensorBackend>(); }

}  // namespace lapwood::tensor
