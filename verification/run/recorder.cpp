#include "verification/run/recorder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/io/checkpoint.hpp"
#include "core/io/files.hpp"
#include "core/io/npy.hpp"
#include "core/io/stored_field.hpp"
#include "core/io/table_formats.hpp"
#include "core/measures/budget.hpp"
#include "core/measures/clashing_walls.hpp"
#include "core/measures/omissions.hpp"
#include "core/measures/range_of_laws.hpp"
#include "core/measures/resolution.hpp"
#include "core/measures/si.hpp"
#include "core/measures/volume.hpp"
#include "core/measures/wall_profile.hpp"
#include "core/support/text.hpp"
#include "verification/resume/resume.hpp"
#include "verification/resume/saved_results.hpp"
#include "verification/study/formulation.hpp"

namespace lapwood {
namespace {

/// Adds a message unless it is there, since a finer level or a resumed run starts with the earlier messages.
void add_once(std::vector<std::string>& messages, const std::string& message) {
  if (std::ranges::find(messages, message) == messages.end()) messages.push_back(message);
}

void require_finite(const Quantities& quantities) {
  for (const auto& [what, name, value] : quantities)
    if (!std::isfinite(value))
      throw SolveError(
          fmt::format("{} is not finite\n  remedy: look for data of an extreme size, and for a formula that "
                      "is not finite where this is measured",
                      name));
}

}  // namespace

Recorder::Recorder(RunResult& result, Destination destination, ProgressSink progress)
    : result_(&result), destination_(std::move(destination)), progress_(std::move(progress)) {}

void Recorder::progress(const std::string& message) {
  if (progress_) progress_(message);
}

void Recorder::note(const std::string& message) { add_once(result_->notes, message); }
void Recorder::warn(const std::string& message) { add_once(result_->warnings, message); }

bool Recorder::saves_last_state() const {
  const OutputSettings& output = result_->plan.output;
  return !destination_.folder.empty() && (output.writes_fields || output.checkpoint_interval > 0);
}

void Recorder::serialize_run(Archive& archive, const std::filesystem::path& file) {
  serialize_identity(archive, file, result_->plan);
  serialize_results(archive, *result_);
  serialize_table(archive, "history", history_);
  Vector times;
  std::string names;
  for (const TimedFile& entry : collection_) {
    times.push_back(entry.time);
    names += entry.name + "\n";
  }
  archive.numbers("collection.times", times);
  archive.text("collection.names", names);
  collection_.clear();
  const std::vector<std::string> each = split(names, '\n');
  for (std::size_t i = 0; i < times.size(); ++i) collection_.push_back({times[i], each.at(i)});
}

void Recorder::save(const Layout& layout, const Vector& scalars, const Serializer& serialize) {
  const std::filesystem::path file = checkpoint_of(destination_.folder, destination_.prefix);
  const Stopwatch watch;
  write_checkpoint(file, [&](Archive& archive) {
    serialize_run(archive, file);
    save_stored_fields(archive, result_->plan.problem, layout, scalars);
    serialize(archive);
  });
  since_checkpoint_ = {};
  seconds_of_saving_ = watch.seconds();
}

void Recorder::offer_checkpoint(const RestartPoint& point) {
  // A crash loses at most this much work. A checkpoint takes seconds, so it costs less than one per cent.
  constexpr double most_seconds_lost = 600;
  has_restart_points_ = true;
  const int interval = result_->plan.output.checkpoint_interval;
  const bool must_stop = is_interrupt_requested();
  const bool is_due = world()->any(since_checkpoint_.seconds() > most_seconds_lost) ||
                      (interval > 0 && point.step % interval == 0);
  if (!destination_.folder.empty() && (must_stop || is_due || (point.is_last && saves_last_state())))
    save(point.layout, point.scalars, point.serialize);
  if (must_stop) throw Interrupted();
}

void Recorder::offer_stage(const RestartPoint& point) {
  // A stage is saved once losing the work since the last would hurt, and saving costs a few per cent at most.
  constexpr double least_seconds = 1, work_per_saving = 30;
  const int interval = result_->plan.output.checkpoint_interval;
  const bool must_stop = is_interrupt_requested();
  const bool is_due = world()->any(since_checkpoint_.seconds() >
                                   std::max(least_seconds, work_per_saving * seconds_of_saving_)) ||
                      (interval > 0 && point.step % interval == 0);
  if (!destination_.folder.empty() && (must_stop || is_due) &&
      std::exchange(saved_stage_, point.step) != point.step)
    save(point.layout, point.scalars, point.serialize);
  if (must_stop) throw Interrupted();
}

bool Recorder::resume_stage(const Serializer& serialize) {
  const auto file =
      destination_.resumes ? newest_checkpoint(destination_.folder, destination_.prefix) : std::nullopt;
  if (!world()->any(file.has_value())) return false;
  bool has_stage = false;
  read_checkpoint(file.value(), [&](Archive& archive) {
    // The earliest checkpoints of format 1 hold the answer alone, and no stage.
    has_stage = archive.has("stage");
    if (!has_stage) return;
    // Files and warnings come with the answer, which is recorded anew.
    RunResult found;
    serialize_identity(archive, *file, result_->plan);
    serialize_results(archive, found);
    for (const std::string& message : found.notes) note(message);
    serialize(archive);
  });
  return has_stage;
}

bool Recorder::resume(const Serializer& serialize) {
  const auto file =
      destination_.resumes ? newest_checkpoint(destination_.folder, destination_.prefix) : std::nullopt;
  if (!world()->any(file.has_value())) return false;
  read_checkpoint(file.value(), [&](Archive& archive) {
    serialize_run(archive, *file);
    serialize(archive);
  });
  return has_restart_points_ = true;
}

Quantities Recorder::measure(Equations& equations, const State& state, const BoundaryFlows& walls,
                             bool with_volume) {
  for (const std::string& warning : open_inlet_warnings(equations, walls)) warn(warning);
  if (const auto warning = equations.free_levels().check_balance(state)) warn(*warning);
  Quantities quantities = wall_quantities(equations.problem(), walls);
  if (with_volume) {
    quantities.merge(error_norms(equations, state));
    quantities.merge(volume_quantities(equations, state, walls));
  }
  quantities.merge(named_integrals(equations.discretization(), state));
  quantities.merge(probe_quantities(equations.discretization(), state, result_->plan.output.probes));
  require_finite(quantities);
  if (state.rate_weight != 0 && exchanges_fluid(equations.problem()))
    for (const std::string& warning : front_warnings(equations.discretization(), state, &quantities))
      warn(warning);
  return quantities;
}

Quantities Recorder::measure(Equations& equations, const State& state, bool with_volume) {
  return measure(equations, state, boundary_flows(equations, state), with_volume);
}

std::filesystem::path Recorder::add_file(const std::string& role, const std::string& subject,
                                         const std::string& ending) {
  const std::string stem =
      destination_.prefix + "-" + role + (subject.empty() ? "" : "-" + safe_file_name(subject));
  std::string name = stem + ending;
  const auto is_taken = [&](const OutputFile& file) { return file.name == name; };
  for (int copy = 2; std::any_of(result_->files.begin(), result_->files.end(), is_taken); ++copy)
    name = fmt::format("{}-{}{}", stem, copy, ending);
  result_->files.push_back({role, subject, name});
  return destination_.folder / name;
}

void Recorder::record_table(const std::string& role, const std::string& subject, const Table& table) {
  const auto whole = [&] { return with_si_columns(result_->plan.problem, table); };
  if (destination_.keeps_in_memory) result_->tables.emplace_back(OutputFile{role, subject, ""}, whole());
  if (destination_.folder.empty()) return;
  const std::filesystem::path file = add_file(role, subject, ".csv");
  world()->on_root([&] { write_file(file, to_csv(whole())); });
}

void Recorder::offer_frame(const Layout& layout, const State& state, bool is_last) {
  const bool is_written = !destination_.folder.empty() && result_->plan.output.writes_fields;
  if (destination_.is_animated && layout.blocks() > 0 && (is_written || destination_.keeps_in_memory))
    animation_.offer(layout, state, is_last);
}

void Recorder::write_animation(const Layout& layout) {
  if (animation_.frames() == 0) return;
  const std::filesystem::path file = add_file("frames", "", ".npy");
  const Vector rows = animation_.rows(layout);
  world()->on_root([&] { write_npy(file, rows, animation_.frames() * layout.blocks()); });
}

void Recorder::write_fields(const std::filesystem::path& file, const Problem& problem, NodalFields nodal,
                            double time) {
  add_si_fields(problem, nodal);
  if (result_->plan.output.is_in_metres) {
    std::ranges::transform(nodal.points, nodal.points.begin(), to_si(problem, {Quantity::Kind::x}));
    // Along a branch `time` counts the points, and has no unit.
    if (result_->plan.solve.kind == SolveKind::transient) time = to_si(problem, {Quantity::Kind::time})(time);
  }
  write_vtu(file, nodal);
  if (collection_.empty()) add_file("collection", "", ".pvd");
  if (collection_.empty() || collection_.back().time < time)
    collection_.push_back({time, file.filename().string()});
  world()->on_root([&] {
    write_pvd(destination_.folder / (destination_.prefix + "-collection.pvd"), collection_,
              written_of_collection_);
  });
  written_of_collection_ = collection_.size();
}

void Recorder::record_fields(const Equations& equations, const State& state, int step, double time) {
  const int interval = result_->plan.output.field_interval;
  if (destination_.folder.empty() || interval == 0 || step % interval != 0) return;
  if (state.rate_weight != 0 && exchanges_fluid(equations.problem()))
    for (const std::string& warning : front_warnings(equations.discretization(), state, nullptr))
      warn(warning);
  const std::string name = fmt::format("{}-step-{:06}{}", destination_.prefix, step, vtu_ending());
  write_fields(destination_.folder / name, equations.problem(),
               nodal_fields(equations.discretization(), state), time);
}

void Recorder::record_answer(Equations& equations, const State& state, const std::vector<Eigenpair>& modes) {
  const Discretization& discretization = equations.discretization();
  // At the end of a continuation the plan has the parameter's last value.
  const Problem& problem = result_->plan.problem;
  require_range_of_laws(discretization, state);
  const BoundaryFlows walls = boundary_flows(equations, state);
  Quantities quantities = measure(equations, state, walls, true);
  quantities.merge(result_->quantities);
  quantities.set({Quantity::Kind::dofs, "flow"},
                 static_cast<double>(discretization.flow().layout().whole_size()));
  for (const Scalar& scalar : problem.scalars)
    quantities.set({Quantity::Kind::dofs, scalar.names.field},
                   static_cast<double>(discretization.spaces().nodes.whole_size()));
  if (problem.units) {
    quantities.merge(in_si_units(problem, quantities));
    quantities.merge(scale_quantities(problem));
    note(describe_scales(problem));
  }
  require_finite(quantities);
  result_->quantities = quantities;
  result_->data_error += equations.audit().error;
  if (const auto warning = undisturbed_rest_warning(equations, state)) warn(*warning);
  for (const std::string& warning : equations.audit().warnings) warn(warning);
  if (const auto warning = long_cell_warning(result_->plan)) warn(*warning);
  if (const auto warning = spoilt_rest_warning(
          equations, state, quantities.find(Quantity{Quantity::Kind::divergence}.name()).value()))
    warn(*warning);
  for (const Clash& clash : clashing_walls(discretization, state.time))
    warn(clash.cause + "; " + remedy_of_clash);
  if (const auto warning = coarse_mesh_warning(equations, state, walls)) warn(*warning);

  for (std::size_t block = 0; const Scalar& scalar : problem.scalars)
    for (std::size_t wall = 0; const WallFlux& flux : walls.scalars[block++])
      if (!scalar.walls[wall++].is_neumann() && flux.area > 0)
        record_table(scalar.names.own("wall"), flux.name,
                     wall_profile(flux, scalar, *discretization.spaces().scalar, problem));
  if (problem.has_budget()) record_table("budget", "", budget_table(problem, quantities, history_));
  for (const Line& line : result_->plan.output.lines)
    record_table("line", line.name,
                 result_->lines[line.name] = sample_line(discretization, state, line, problem));
  if (saves_last_state()) {
    if (!has_restart_points_) save(equations.layout(), state.scalars, with_answer_);
    add_file("checkpoint", "", ".h5");
  }
  if (!destination_.folder.empty() && result_->plan.output.writes_fields) {
    write_fields(add_file("fields", "", vtu_ending()), problem,
                 fields_with_modes(discretization, state, modes), state.time);
    write_animation(equations.layout());
  }
  if (destination_.keeps_in_memory)
    result_->solution = std::make_shared<const Solution>(
        Solution{equations.shared_discretization(), state, modes, std::move(animation_)});
}

}  // namespace lapwood
