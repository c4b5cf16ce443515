#pragma once

#include <optional>

#include "backends/tensor/lines.hpp"

namespace lapwood::tensor {

/// The solutions of K v = lambda M v along one axis, scaled so that V^T M V = I and V^T K V = Lambda.
struct AxisModes {
  /// One dense matrix of modes: vectors[m * length + i] is mode m at node i.
  struct Part {
    Index length = 0;
    Vector vectors{};
  };

  /// If the axis is its own mirror image, the even and then the odd modes on its first half, which halves
  /// the work of a transform. If not, all modes on the whole axis.
  std::vector<Part> parts;

  /// One for each node. A fixed end leaves a mode that is zero.
  Vector eigenvalues;
};

/// The matrices are dense and symmetric. Empty if M is not positive definite.
std::optional<AxisModes> find_modes(const Vector& stiffness, const Vector& mass, FixedEnds ends,
                                    bool may_fold);

/// The eigenvalues of A (x) I + I (x) B, with those of A running fastest.
Vector kronecker_sum(const Vector& a, const Vector& b);

/// Multiplies the lines along one axis of an array by V^T or by V.
template <class Real>
class ModeTransform {
 public:
  ModeTransform(const AxisModes& modes, int axis);

  void to_modes(const Shape& shape, const Real* nodal, Real* modal) const {
    apply(shape, nodal, modal, true);
  }
  void to_nodes(const Shape& shape, const Real* modal, Real* nodal) const {
    apply(shape, modal, nodal, false);
  }

 private:
  void apply(const Shape& shape, const Real* in, Real* out, bool forward) const;
  void transform_rows(const Real* in, Real* out, Index rows, bool forward) const;

  int axis_;
  std::vector<Index> lengths_;
  std::vector<std::vector<Real>> vectors_;
};

extern template class ModeTransform<float>;
extern template class ModeTransform<double>;

}  // namespace lapwood::tensor
