#pragma once

#include "core/algebra/arnoldi.hpp"
#include "core/drivers/monitor.hpp"
#include "core/io/vtu.hpp"
#include "core/measures/walls.hpp"
#include "core/support/stopwatch.hpp"
#include "verification/results/results.hpp"

namespace lapwood {

/// A destination says where the files of one run go.
struct Destination {
  /// An empty folder name means that no files are written.
  std::filesystem::path folder{};
  std::string prefix{};

  /// A run that resumes goes on from its checkpoint, if there is one.
  bool resumes = false;

  /// With this flag the result itself holds the solution and the tables, whether or not files are written.
  bool keeps_in_memory = false;

  /// An animated time run leaves frames for an animation.
  bool is_animated = false;
};

using ProgressSink = std::function<void(const std::string&)>;

/// A recorder measures the states of one run, and keeps the results and the drivers' messages.
class Recorder : public Monitor {
 public:
  Recorder(RunResult& result, Destination destination, ProgressSink progress);

  void progress(const std::string& message) override;
  void note(const std::string& message) override;
  void warn(const std::string& message) override;
  void offer_checkpoint(const RestartPoint& point) override;
  bool resume(const Serializer& serialize) override;

  void offer_stage(const RestartPoint& point) override;
  bool resume_stage(const Serializer& serialize) override;

  /// Sets what the answer's checkpoint holds beside the answer, if the run has offered no restart points.
  void keep_with_answer(Serializer serialize) { with_answer_ = std::move(serialize); }

  /// Returns the table of the time series or the branch. Checkpoints hold it too.
  Table& history() { return history_; }

  Quantities measure(Equations& equations, const State& state, bool with_volume);

  /// Records the quantities, profiles, fields and warnings of the state that is the run's answer.
  void record_answer(Equations& equations, const State& state, const std::vector<Eigenpair>& modes);

  /// Writes a further field file, if this step is due for one.
  void record_fields(const Equations& equations, const State& state, int step, double time);

  /// Offers a state of a time run to the animation.
  void offer_frame(const Layout& layout, const State& state, bool is_last);

  void record_table(const std::string& role, const std::string& subject, const Table& table);

 private:
  Quantities measure(Equations& equations, const State& state, const BoundaryFlows& walls, bool with_volume);
  std::filesystem::path add_file(const std::string& role, const std::string& subject,
                                 const std::string& ending);
  void write_fields(const std::filesystem::path& file, const Problem& problem, NodalFields nodal,
                    double time);
  void write_animation(const Layout& layout);

  bool saves_last_state() const;
  void serialize_run(Archive& archive, const std::filesystem::path& file);
  void save(const Layout& layout, const Vector& scalars, const Serializer& serialize);

  RunResult* result_;
  Destination destination_;
  ProgressSink progress_;
  std::vector<TimedFile> collection_;
  std::size_t written_of_collection_ = 0;
  Table history_;
  Animation animation_;
  Stopwatch since_checkpoint_;
  int saved_stage_ = 0;
  double seconds_of_saving_ = 0;
  Serializer with_answer_ = [](Archive&) {};
  bool has_restart_points_ = false;
};

}  // namespace lapwood
