#pragma once

#include "core/drivers/branch.hpp"
#include "core/drivers/monitor.hpp"
#include "core/drivers/settings.hpp"
#include "core/drivers/stability.hpp"

namespace lapwood {

/// Checkpoints hold these numbers.
enum class PointKind { regular = 0, fold = 1, pitchfork = 2, transcritical = 3, hopf = 4 };

std::string name_of(PointKind kind);

struct BranchPoint {
  BranchState at;
  std::optional<Spectrum> spectrum{};
  PointKind kind = PointKind::regular;

  /// At a bifurcation, which of the spectrum's modes is neutral.
  int critical_mode = 0;

  /// 0 before a switch of branches, 1 after it.
  int branch = 0;
};

using BranchObserver = std::function<void(const BranchPoint&)>;

/// Follows the steady states from settings.from until the parameter leaves the range up to settings.to, and
/// shows each point and bifurcation to the observer in order. Returns the last point.
/// With no `modes` there is no stability, and only folds are located.
BranchPoint continue_branch(Branch& branch, const ContinuationSettings& settings, int modes, Monitor& monitor,
                            const BranchObserver& observe);

}  // namespace lapwood
