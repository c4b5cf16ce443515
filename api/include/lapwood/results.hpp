#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "lapwood/export.hpp"

namespace lapwood::api {

/// The answer of one run of a case.
struct LAPWOOD_EXPORT Run {
  /// What tells it from the other runs: the swept and refined keys, with their values as YAML.
  std::map<std::string, std::string> settings;
  std::string backend;
  std::map<std::string, double> quantities;
  std::vector<std::string> warnings;

  /// Throws InputError, with the nearest name, if the run has no such quantity.
  double quantity(const std::string& name) const;
};

/// One comparison of one of the case's checks.
struct Check {
  /// The check's key in the case, such as "quantity" or "rate", and the quantity that it names.
  std::string kind;
  std::string quantity;

  /// Which run, refinement or point was compared.
  std::string label;

  /// Empty if there was nothing to compare; the message then says why.
  std::optional<double> value;
  double expected = 0;
  bool passed = false;
  std::string message;
};

/// What Case::run or Case::verify found. Copies share their contents, which never change.
class LAPWOOD_EXPORT Results {
 public:
  struct Contents;

  Results() = default;
  explicit Results(std::shared_ptr<const Contents> contents);

  /// In the order of the study. Of a search for accuracy, only the last level.
  const std::vector<Run>& runs() const;

  /// Empty after Case::run.
  const std::vector<Check>& checks() const;

  /// Whether every run finished, at least one check was judged, and none failed.
  bool passed() const;

 private:
  const Contents& contents() const;

  std::shared_ptr<const Contents> contents_;
};

}  // namespace lapwood::api
