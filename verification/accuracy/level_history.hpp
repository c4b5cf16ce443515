#pragma once

#include "verification/accuracy/enriched.hpp"
#include "verification/study/study.hpp"

namespace lapwood {

/// An error estimate needs three levels, whose two differences give one ratio.
inline constexpr std::size_t levels_for_bound = 3;

/// A history holds the wanted quantities on each level, and estimates their errors.
class LevelHistory {
 public:
  /// The displacement is the distance between the mesh's curved walls and their true shape.
  LevelHistory(const RunPlan& plan, const AccuracyGoal& goal, double displacement);

  const std::vector<Quantity>& wanted() const { return wanted_; }
  std::size_t levels() const { return tracks_[0].values.size(); }

  /// Takes indicators for each quantity. They go with the values that are added next, and from then on every
  /// level must have them.
  void set_indicators(const std::vector<Indicators>& indicators);

  /// Takes the quantities of the level that is added next, and those at a higher degree. Call it after
  /// set_indicators.
  void set_enriched(const Quantities& quantities, const EnrichedEstimate& enriched);
  void set_data_error(double share) { earlier_data_error_ = std::exchange(data_error_, share); }
  void add(const Quantities& quantities);

  /// Forgets the levels so far. With `keeps_estimates` they were sound, and still bound the errors of later
  /// levels until those have estimates of their own.
  void forget(bool keeps_estimates = false);

  Quantities uncertainties() const;
  bool is_met(std::size_t quantity, double slack = 1) const;

  /// Describes each quantity that has not yet met the target.
  std::vector<std::string> shortfalls() const;

  /// Returns whether a wanted quantity is not among these, because only the stability analysis gives it.
  bool lacks_any(const Quantities& quantities) const;

  /// Returns whether a growth rate or a frequency is wanted, and is not among these.
  bool lacks_modes(const Quantities& quantities) const;

  /// Returns whether a further level with these quantities would meet `slack` times the target.
  bool would_meet(const Quantities& quantities, double slack = 1) const;

  /// Returns whether the error in the data alone exceeds the target, and hardly shrinks from level to level.
  bool is_limited_by_data() const;

  /// Returns whether the errors fall so slowly that `levels_left` levels cannot reach the target, even if
  /// each gained `speed_up` times as much as the last two together.
  bool is_hopeless(double levels_left, double speed_up) const;

  /// Returns a quantity that keeps growing, if there is one.
  std::optional<std::string> without_limit() const;

  /// Returns the relative error from a displaced wall, which is the displacement over the thickness of the
  /// thermal boundary layer.
  double share_of_shift(double displacement) const { return displacement * steepness_; }
  bool is_limited_by_shape() const {
    return levels() >= levels_for_bound && share_of_shift(displacement_) > target_;
  }

 private:
  struct Track {
    Vector values{}, indicators{};
    bool has_estimates = false;

    /// This is Indicators::misplaced on the last level.
    double misplaced = 0;

    /// On the last level, the value at a higher degree lies `distance` from the level's value, and `bound` is
    /// its own error estimate.
    struct Enriched {
      double distance, bound;
    };
    std::optional<Enriched> enriched{};

    /// Levels that were forgotten put the limit in this interval.
    std::optional<Interval> known{};

    /// The error of a value that is smaller than this size is judged relative to this size.
    double least_size = 0;

    double size() const { return std::max(std::abs(values.back()), least_size); }
    std::optional<double> rest(std::size_t levels) const;
  };

  std::optional<double> bound_on(std::size_t quantity) const;

  std::vector<Quantity> wanted_;
  std::vector<Track> tracks_;

  /// The tracks hold each value divided by its size, since the round-off floors are for the scaled equations.
  Vector sizes_;
  double target_;
  bool is_site_;
  double displacement_;
  double steepness_;
  double data_error_ = 0;
  double earlier_data_error_ = 0;
};

}  // namespace lapwood
