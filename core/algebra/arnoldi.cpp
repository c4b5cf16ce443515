// Arnoldi's method without restarts (Saad 2011, chapter 6):  T V = V H + h v e^T,  with V orthonormal in the
// weight. An eigenpair (mu, s) of H gives the Ritz pair (mu, V s), whose residual is h times the last entry
// of s.
#include "core/algebra/arnoldi.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/algebra/vectors.hpp"
#include "core/support/error.hpp"

extern "C" void dgeev_(const char* left_job, const char* right_job, const int* n, double* a, const int* lda,
                       double* real, double* imaginary, double* left, const int* left_size, double* right,
                       const int* right_size, double* work, const int* work_size, int* info, std::size_t,
                       std::size_t);

namespace lapwood {
namespace {

/// A smaller basis may converge before a mode far up the imaginary axis shows at all. A larger one costs more
/// to keep orthogonal than its solves do.
constexpr int smallest_basis = 24;
constexpr int largest_basis = 500;

/// Symmetric modes peak at several nodes, so the phase is taken from the first node that has this share of
/// the peak: one that no symmetric shape is likely to meet exactly.
constexpr double large_share = 0.437;

/// The start is noise, so smoothing it needs no digits.
constexpr double accuracy_of_start = 1e-3;

/// A new vector with less than this outside the basis is round-off.
constexpr double breakdown = 1e-12;

/// Late steps carry little of the wanted vectors and may be inexact (Simoncini 2005): as much more so as the
/// Ritz pairs have converged. Two digits of margin cover the sum over the steps, and one the estimate of the
/// error.
double accuracy_of_step(double tolerance, double error) {
  constexpr double loosest = 1e-4;
  // A rough search needs no margin: its errors are mended by whoever refines it, or lie within its doubt.
  if (tolerance >= rough_tolerance) return 3 * tolerance;
  return std::min(tolerance / 100 / std::min(1.0, 10 * error), loosest);
}

struct RitzPair {
  Complex lambda;
  std::vector<Complex> coordinates;
  double error;
};

/// The eigenpairs of the square part of a Hessenberg matrix that is given by columns.
std::vector<RitzPair> ritz_pairs(const std::vector<Vector>& hessenberg, const SpectralSearch& search) {
  const int size = static_cast<int>(hessenberg.size());
  // Room for LAPACK's blocks of 64 columns.
  const int work_size = 70 * size;
  Vector matrix(hessenberg.size() * size), vectors(matrix.size()), real(size), imaginary(size),
      work(work_size);
  for (Index j = 0; j < size; ++j)
    std::copy_n(hessenberg[j].begin(), std::min<Index>(j + 2, size), &matrix[j * size]);
  int info = 0;
  dgeev_("N", "V", &size, matrix.data(), &size, real.data(), imaginary.data(), nullptr, &size, vectors.data(),
         &size, work.data(), &work_size, &info, 1, 1);
  if (info != 0) throw SolveError("the eigenvalue solve failed: LAPACK did not converge");

  std::vector<RitzPair> pairs;
  for (Index j = 0; j < size; ++j) {
    const Complex mu(real[j], imaginary[j]);
    RitzPair pair{search.lambda_of(mu), {}, 0};
    // A conjugate pair shares two columns: the real part, then the imaginary part.
    const double* column = &vectors[(mu.imag() < 0 ? j - 1 : j) * size];
    for (Index i = 0; i < size; ++i)
      pair.coordinates.emplace_back(column[i],
                                    mu.imag() == 0 ? 0 : std::copysign(1.0, mu.imag()) * column[size + i]);
    const double residual = hessenberg.back().back() * std::abs(pair.coordinates.back());
    pair.error = std::abs(search.lambda_of(mu + residual) - pair.lambda) /
                 std::max(std::abs(pair.lambda), search.scale);
    pairs.push_back(std::move(pair));
  }
  return pairs;
}

/// Rightmost first.
std::vector<RitzPair> wanted(std::vector<RitzPair> pairs, const SpectralSearch& search) {
  std::ranges::sort(pairs, is_further_right, &RitzPair::lambda);
  const auto above = std::count_if(pairs.begin(), pairs.end(), [&](const RitzPair& pair) {
    return pair.lambda.real() > search.all_above;
  });
  Index count = std::min<Index>(std::ssize(pairs), above + search.count);
  if (search.with_doubtful) {
    const Complex last = pairs[count - 1].lambda;
    const double lead = std::min(pairs[0].lambda.real() - doubt_of(pairs[0].lambda), search.all_above);
    const auto is_doubtful = [&](const RitzPair& pair) {
      // A twin of the last would come and go with the mesh, and its conjugate belongs to it.
      const bool is_twin =
          std::abs(Complex(pair.lambda.real() - last.real(),
                           std::abs(pair.lambda.imag()) - std::abs(last.imag()))) <= doubt_of(last);
      return is_twin || pair.lambda.real() + doubt_of(pair.lambda) > lead;
    };
    count = std::stable_partition(pairs.begin() + count, pairs.end(), is_doubtful) - pairs.begin();
  }
  pairs.resize(count);
  return pairs;
}

Eigenpair expand(const Layout& layout, const RitzPair& pair, const std::vector<Vector>& basis) {
  Vector real(basis[0].size()), imaginary(real.size());
  for (std::size_t j = 0; j < pair.coordinates.size(); ++j) {
    add_scaled(real, pair.coordinates[j].real(), basis[j]);
    add_scaled(imaginary, pair.coordinates[j].imag(), basis[j]);
  }
  return normalised(layout, {pair.lambda, std::move(real), std::move(imaginary)});
}

class ArnoldiBasis {
 public:
  ArnoldiBasis(const Layout& layout, const SpectralSearch& search) : layout_(layout), search_(search) {
    // One application takes the roughness, which belongs to the stiff modes, out of the start.
    Vector smooth(layout.size());
    search.map(search.start, search.weight(search.start), smooth, accuracy_of_start);
    append(std::move(smooth));
  }

  const std::vector<Vector>& hessenberg() const { return hessenberg_; }
  const std::vector<Vector>& vectors() const { return vectors_; }
  int steps() const { return static_cast<int>(hessenberg_.size()); }

  /// Says whether there is more to find; there is not once the basis spans an invariant subspace.
  bool extend(double accuracy) {
    Vector next(layout_.size());
    search_.map(vectors_.back(), weighted_, next, accuracy);
    Vector& column = hessenberg_.emplace_back(vectors_.size());
    for (int pass = 0; pass < 2; ++pass) {
      const Vector weighted = search_.weight(next);
      for (std::size_t j = 0; j < vectors_.size(); ++j) {
        const double overlap = layout_.dot(vectors_[j], weighted);
        add_scaled(next, -overlap, vectors_[j]);
        column[j] += overlap;
      }
    }
    column.push_back(append(std::move(next)));
    return column.back() > breakdown * local_max_abs(column);
  }

 private:
  double append(Vector vector) {
    weighted_ = search_.weight(vector);
    const double norm = std::sqrt(layout_.dot(vector, weighted_));
    if (norm > 0) {
      scale(vector, 1 / norm);
      scale(weighted_, 1 / norm);
    }
    vectors_.push_back(std::move(vector));
    return norm;
  }

  const Layout& layout_;
  const SpectralSearch& search_;
  std::vector<Vector> hessenberg_;
  std::vector<Vector> vectors_;
  Vector weighted_;
};

}  // namespace

Eigenpair normalised(const Layout& layout, const Eigenpair& pair) {
  const Vector &real = pair.real, &imaginary = pair.imaginary;
  Vector modulus(real.size());
  for (std::size_t i = 0; i < real.size(); ++i)
    modulus[i] = std::sqrt(real[i] * real[i] + imaginary[i] * imaginary[i]);
  const double largest = layout.max_abs(modulus);
  const auto id = [&](Index entry) {
    const Index nodes = layout.space(0)->size(), block = entry / nodes;
    return static_cast<double>(layout.space(0)->id(entry % nodes) * layout.blocks() + block);
  };
  double first = infinity;
  for (Index node = 0; node < layout.size(); ++node)
    if (modulus[node] >= large_share * largest) first = std::min(first, id(node));
  first = layout.communicator().min(first);
  Vector pivot(layout.size());
  for (Index node = 0; node < layout.size(); ++node)
    pivot[node] = modulus[node] >= large_share * largest && id(node) == first ? 1 : 0;
  const Complex turn = Complex(layout.dot(pivot, real), -layout.dot(pivot, imaginary)) /
                       (layout.dot(pivot, modulus) * largest);
  return {pair.value, combination(turn.real(), real, -turn.imag(), imaginary),
          combination(turn.imag(), real, turn.real(), imaginary)};
}

std::vector<Eigenpair> rightmost_eigenpairs(const Layout& layout, const SpectralSearch& search) {
  ArnoldiBasis basis(layout, search);
  double error = 1;
  for (int next_look = smallest_basis; basis.steps() < largest_basis;) {
    const bool is_open = basis.extend(accuracy_of_step(search.tolerance, error));
    if (is_open && basis.steps() < next_look) continue;
    // The small eigenproblem costs the cube of the steps, so it is solved after a tenth more of them.
    next_look = std::min(largest_basis, basis.steps() + 2 + basis.steps() / 10);
    const auto pairs = wanted(ritz_pairs(basis.hessenberg(), search), search);
    error = 0;
    for (const RitzPair& pair : pairs) error = std::max(error, pair.error);
    if (is_open && error > search.tolerance) continue;
    std::vector<Eigenpair> result;
    result.reserve(pairs.size());
    for (const RitzPair& pair : pairs) result.push_back(expand(layout, pair, basis.vectors()));
    return result;
  }
  throw SolveError(fmt::format(
      "the eigenvalue solve failed: after {} Arnoldi steps the error is still {:.1e}", largest_basis, error));
}

}  // namespace lapwood
