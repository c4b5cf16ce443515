#pragma once

#include "core/audit/jumps.hpp"
#include "core/mesh/triangulation.hpp"
#include "core/physics/data.hpp"

namespace lapwood {

/// This class divides a problem's domain into simplices, which are bisected where the error is and then cut
/// where the data jump. The cuts are made anew each time, so that their thin cells do not multiply. Every
/// rank has the whole mesh, and takes a piece of it.
class AdaptedSimplices {
 public:
  /// No more cuts are made beyond `most_cells` cells.
  AdaptedSimplices(const Problem& problem, Index most_cells);

  const Domain& domain() const { return domain_; }

  /// Refines by the errors on the mesh of domain(). Returns false if most of the error is in cells that are
  /// too small to refine.
  bool refine(const Mesh& mesh, View errors);

 private:
  void cut_and_share();

  bool has_walls_of_problem_ = false;
  std::optional<Triangulation> uncut_;
  /// These are the data in the volume that may jump, and the places of the jumps.
  std::vector<Datum> data_;
  Jumps jumps_;
  Index most_cells_;

  /// Each cell of the domain lies in this cell of the uncut triangulation.
  std::vector<Index> uncut_cells_;
  Domain domain_;
};

}  // namespace lapwood
