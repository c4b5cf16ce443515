#include "core/support/dense.hpp"

#include <algorithm>
#include <cstring>

#include "core/support/simd.hpp"

namespace lapwood {
namespace {

template <class Real>
struct DenseProduct {
  ProductShape shape;
  Rows<const Real> a, b;
  Rows<Real> c;
  bool adds;

  /// A tile of c stays in registers over the whole sum.
  template <int height, int packs, int lanes>
  void tile(std::ptrdiff_t row, std::ptrdiff_t column) const {
    using Pack [[gnu::vector_size(lanes * sizeof(Real))]] = Real;
    const auto load = [](const Real* from) {
      Pack pack;
      std::memcpy(&pack, from, sizeof(Pack));
      return pack;
    };
    // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template argument would lose its attributes
    Pack sums[height][packs] = {};
    const Real* left = a.data + row * a.stride;
    const Real* right = b.data + column;
    for (std::ptrdiff_t k = 0; k < shape.depth; ++k, right += b.stride) {
#pragma GCC unroll 8
      for (std::ptrdiff_t i = 0; i < height; ++i)
#pragma GCC unroll 4
        for (std::ptrdiff_t j = 0; j < packs; ++j)
          sums[i][j] += left[i * a.stride + k] * load(right + j * lanes);
    }
#pragma GCC unroll 8
    for (std::ptrdiff_t i = 0; i < height; ++i)
#pragma GCC unroll 4
      for (std::ptrdiff_t j = 0; j < packs; ++j) {
        Real* const to = c.data + (row + i) * c.stride + column + j * lanes;
        const Pack sum = adds ? sums[i][j] + load(to) : sums[i][j];
        std::memcpy(to, &sum, sizeof(Pack));
      }
  }

  /// Tiles as high as fit, and lower ones for the rows that are left.
  template <int height, int packs, int lanes>
  void rows_from(std::ptrdiff_t row, std::ptrdiff_t column) const {
    for (; row + height <= shape.rows; row += height) tile<height, packs, lanes>(row, column);
    if constexpr (height > 1) rows_from<height / 2, packs, lanes>(row, column);
  }

  /// Likewise narrower ones for the columns.
  template <int packs, int lanes>
  void columns_from(std::ptrdiff_t column) const {
    constexpr std::ptrdiff_t width = std::ptrdiff_t{packs} * lanes;
    // Half of the registers hold sums.
    constexpr int sums = register_bytes == 64 ? 16 : 8;
    for (; column + width <= shape.columns; column += width)
      rows_from<std::min(8, sums / packs), packs, lanes>(0, column);
    if (column == shape.columns) return;
    if constexpr (packs > 1)
      columns_from<packs / 2, lanes>(column);
    else if constexpr (lanes > 1)
      columns_from<1, lanes / 2>(column);
  }
};

}  // namespace

template <class Real>
void multiply_dense(ProductShape shape, Rows<const Real> a, Rows<const Real> b, Rows<Real> c, bool adds) {
  DenseProduct<Real>{shape, a, b, c, adds}
      .template columns_from<register_bytes == 64 ? 4 : 2, Simd<Real>::lanes>(0);
}

template void multiply_dense(ProductShape, Rows<const float>, Rows<const float>, Rows<float>, bool);
template void multiply_dense(ProductShape, Rows<const double>, Rows<const double>, Rows<double>, bool);

}  // namespace lapwood
