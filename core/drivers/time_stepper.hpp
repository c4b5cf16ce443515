#pragma once

#include <deque>

#include "core/algebra/spare_vectors.hpp"
#include "core/drivers/error_scales.hpp"
#include "core/drivers/explicit_steps.hpp"
#include "core/drivers/settings.hpp"
#include "core/drivers/step_predictor.hpp"
#include "core/equations/equations.hpp"

namespace lapwood {

/// Advances a state by backward differences, with fixed or error-controlled steps.
class TimeStepper {
 public:
  /// A new stepper needs a start, or the restored state of another.
  TimeStepper(Equations& equations, const Stepping& stepping);
  void start_from(State start);
  void serialize(Archive& archive);

  const State& state() const { return state_; }
  int steps() const { return steps_; }

  /// Returns the 2-norm of the nodal change in the last step.
  double last_change() const { return last_change_; }

  /// Tells whether the last step differs from the one before by more than half of itself, as it does in an
  /// oscillation of under twelve steps.
  bool has_swerved() const;

  /// Tells whether an error-controlled run is still shorter than the time in which anything happens.
  bool is_warming_up() const { return state_.time < time_scale_; }

  /// Takes one step, shortened so as to land exactly on `stop` rather than pass it. Throws SolveError.
  void advance(double stop = infinity);

 private:
  /// A past step has its length, and the unknowns before it.
  struct Step {
    double dt = 0;
    Vector before;
  };

  int order() const { return stepping_.scheme == TimeScheme::lagged_euler ? 1 : 2; }
  bool is_explicit() const { return stepping_.scheme == TimeScheme::imex; }
  bool extrapolates_flow() const { return is_explicit() || stepping_.scheme == TimeScheme::semi_implicit; }
  /// Returns the first guess for a step with no past. It is far shorter than most need, and steps soon grow.
  double first_step() const { return stepping_.tolerance * time_scale_; }
  TimeDerivative backward_difference(double dt);
  Vector extrapolate(double dt, int degree);
  const FlowDiscretization& flow() const { return equations_->discretization().flow(); }
  bool has_evolving_flow() const { return flow().evolving_layout().blocks() > 0; }

  /// The unknowns are what has a rate: the scalars, and after them the flow's evolving unknowns. The result
  /// is valid while the state and the buffer are.
  const Vector& unknowns_of(const State& state, Vector& buffer) const;
  const Vector& present() const { return has_evolving_flow() ? present_ : state_.scalars; }
  double share_of_plumes() const;
  double scale_of_flow(View evolving) const;
  Norm norm_of(View unknowns) const;
  double size_of_error(const Norm& norm, View error) const;
  double allowed_error(const Norm& norm, View next) const;
  std::optional<State> attempt(double dt, double time, Vector guess);
  void step_in_extrapolated_flow(State& next, const TimeDerivative& derivative);
  double error_ratio(const State& next, double dt);
  double error_ratio_by_halving(const State& next, double dt, Vector& smooth_start);
  void advance_fixed(double stop);
  void step_to(double time);
  [[noreturn]] void report_breakdown(double dt) const;
  void advance_adaptive(double stop);
  void accept(State next, double dt);
  void swap_state(State& other);

  Equations* equations_;
  Stepping stepping_;
  State state_;
  Vector present_;
  std::deque<Step> past_;
  StepPredictor predictor_;
  ExplicitSteps explicit_steps_;
  ErrorScales scales_;
  int steps_ = 0;
  double last_change_ = 0;
  double swept_ = 0;
  double next_dt_ = 0;
  double time_scale_ = 0;

  /// This state is extrapolated from the past steps, for the error of a step or for its flow.
  State predicted_;
  SpareVectors spares_;

  /// The fault is the error of the last attempt, if that led out of the range of the laws.
  std::exception_ptr fault_;
};

}  // namespace lapwood
