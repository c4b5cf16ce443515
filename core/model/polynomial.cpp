#include "core/model/polynomial.hpp"

#include <algorithm>

#include "core/support/simd.hpp"

namespace lapwood {

const std::shared_ptr<const Polynomial>& Polynomial::derivative(int variable) const {
  if (derivatives_[variable]) return derivatives_[variable];
  std::vector<Term> terms = terms_;
  for (Term& term : terms) term.coefficient *= term.exponents[variable]--;
  std::erase_if(terms, [](const Term& term) { return term.coefficient == 0; });
  return derivatives_[variable] = std::make_shared<const Polynomial>(std::move(terms));
}

void Polynomial::evaluate(const double* x, const double* y, MutableView values) const {
  using Pack = Simd<double>::Pack;
  constexpr Index lanes = Simd<double>::lanes;
  std::array<int, 2> lowest{}, highest{};
  for (const Term& term : terms_)
    for (const int variable : {0, 1}) {
      lowest[variable] = std::min(lowest[variable], term.exponents[variable]);
      highest[variable] = std::max(highest[variable], term.exponents[variable]);
    }
  // The table holds all powers of each variable that the terms span, for a group of points. A group of
  // several registers hides the latency of the products.
  constexpr Index packs = 4, group = packs * lanes;
  thread_local AlignedVector<double> table;
  table.resize((highest[0] - lowest[0] + highest[1] - lowest[1] + 2) * group);
  double* const first = table.data() - lowest[0] * group;
  const std::array zeroth{first, first + (highest[0] + 1 - lowest[1]) * group};
  const auto power = [&](int variable, int exponent) {
    return Simd<double>::packs(zeroth[variable] + exponent * group);
  };
  for (Index begin = 0; begin < std::ssize(values); begin += group) {
    const Index count = std::min(group, std::ssize(values) - begin);
    for (const int variable : {0, 1}) {
      std::array<double, group> base{};
      base.fill(1);
      std::ranges::copy(base, zeroth[variable]);
      std::copy_n((variable == 0 ? x : y) + begin, count, base.begin());
      for (const int sign : {1, -1}) {
        // NOLINTNEXTLINE(modernize-avoid-c-arrays): templates drop the attributes.
        Pack factor[packs], product[packs];
        for (Index i = 0; i < packs; ++i) {
          factor[i] =
              sign > 0 ? Simd<double>::load(&base[i * lanes]) : 1 / Simd<double>::load(&base[i * lanes]);
          product[i] = Pack{} + 1;
        }
        for (int n = sign; lowest[variable] <= n && n <= highest[variable]; n += sign)
          for (Index i = 0; i < packs; ++i) power(variable, n)[i] = product[i] *= factor[i];
      }
    }
    Pack sum[packs]{};  // NOLINT(modernize-avoid-c-arrays)
    for (const auto& [exponents, coefficient] : terms_)
      for (Index i = 0; i < packs; ++i)
        sum[i] += coefficient * power(0, exponents[0])[i] * power(1, exponents[1])[i];
    std::memcpy(&values[begin], sum, count * sizeof(double));
  }
}

}  // namespace lapwood
