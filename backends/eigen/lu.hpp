#pragma once

#include <string>

#include "backends/eigen/factors.hpp"

namespace lapwood::eigen {

/// Wraps UMFPACK with 64-bit indices, since 32 bits run out near 1.4 million unknowns. UMFPACK is called
/// directly, because Eigen's wrapper hides a lack of memory and the status of a solve.
class Lu : public Factors {
 public:
  /// Errors name the system. If no order of elimination is given, UMFPACK finds one.
  explicit Lu(std::string system, std::vector<long> order = {});
  ~Lu() override;

  /// Suits every matrix, and throws SolveError if it is singular.
  bool factorise(const sparse::Matrix& matrix) override;
  void solve(View b, MutableView x) override;

 private:
  void check(long status) const;

  std::string system_;
  std::vector<long> order_;
  Vector control_;
  void* symbolic_ = nullptr;
  void* numeric_ = nullptr;
  std::vector<long> index_workspace_;
  Vector workspace_;
};

}  // namespace lapwood::eigen
