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
  // The tables hold all powers of each variable that the terms span, at one register of points.
  AlignedVector<double> room((highest[0] - lowest[0] + highest[1] - lowest[1] + 2) * lanes);
  Pack* const first = Simd<double>::packs(room.data()) - lowest[0];
  const std::array powers{first, first + highest[0] + 1 - lowest[1]};
  for (Index begin = 0; begin < std::ssize(values); begin += lanes) {
    const Index count = std::min(lanes, std::ssize(values) - begin);
    for (const int variable : {0, 1}) {
      Pack* const power = powers[variable];
      Pack base = power[0] = Pack{} + 1;
      for (Index lane = 0; lane < count; ++lane) base[lane] = (variable == 0 ? x : y)[begin + lane];
      const Pack inverse = 1 / base;
      for (int n = 1; n <= highest[variable]; ++n) power[n] = n == 1 ? base : power[n / 2] * power[n - n / 2];
      for (int n = -1; n >= lowest[variable]; --n)
        power[n] = n == -1 ? inverse : power[n / 2] * power[n - n / 2];
    }
    Pack sum{};
    for (const auto& [exponents, coefficient] : terms_)
      sum += coefficient * powers[0][exponents[0]] * powers[1][exponents[1]];
    for (Index lane = 0; lane < count; ++lane) values[begin + lane] = sum[lane];
  }
}

}  // namespace lapwood
