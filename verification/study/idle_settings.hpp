#pragma once

#include "verification/study/study.hpp"

namespace lapwood {

/// Finds the overrides and sweeps that can change nothing, because no run of the study reads their key.
/// Whoever gives one believes that it acts, and takes the results for what they are not.
class IdleSettings {
 public:
  /// The overrides are dotted keys. They have been applied to the study's document.
  IdleSettings(const Study& study, const std::vector<std::string>& overrides);

  /// With the document of that run alone.
  void look_at(const Node& document, const RunPlan& plan, std::optional<double> accuracy);

  void report(ErrorList& errors) const;

 private:
  struct Suspect {
    std::string key;
    Origin origin;

    /// Its place in the sweep, from 1. Overrides come before all, with 0.
    std::size_t turn;
    std::optional<InputError> error{};
  };

  const Node& study_document_;

  /// Those that no run so far has read.
  std::vector<Suspect> suspects_;
};

}  // namespace lapwood
