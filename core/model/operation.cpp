#include "core/model/operation.hpp"

#include <cmath>

namespace lapwood {

void compute(Operation operation, const Operands& in, MutableView out) {
  const auto unary = [&](auto f) {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = f(in[0][i]);
  };
  const auto binary = [&](auto f) {
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = f(in[0][i], in[1][i]);
  };
  using enum Operation;
  // clang-format off
  switch (operation) {
    case constant: case variable: case lookup: case polynomial: return;
    case add: return binary([](double a, double b) { return a + b; });
    case subtract: return binary([](double a, double b) { return a - b; });
    case multiply: return binary([](double a, double b) { return a * b; });
    case divide: return binary([](double a, double b) { return a / b; });
    case power: return binary([](double a, double b) { return b == 2 ? a * a : std::pow(a, b); });
    case less: return binary([](double a, double b) { return a < b ? 1.0 : 0.0; });
    case less_equal: return binary([](double a, double b) { return a <= b ? 1.0 : 0.0; });
    case equal: return binary([](double a, double b) { return a == b ? 1.0 : 0.0; });
    case min: return binary([](double a, double b) { return std::isnan(a) || a < b ? a : b; });
    case max: return binary([](double a, double b) { return std::isnan(a) || b < a ? a : b; });
    case atan2: return binary([](double a, double b) { return std::atan2(a, b); });
    case negate: return unary([](double a) { return -a; });
    case sin: return unary([](double a) { return std::sin(a); });
    case cos: return unary([](double a) { return std::cos(a); });
    case tan: return unary([](double a) { return std::tan(a); });
    case asin: return unary([](double a) { return std::asin(a); });
    case acos: return unary([](double a) { return std::acos(a); });
    case atan: return unary([](double a) { return std::atan(a); });
    case sinh: return unary([](double a) { return std::sinh(a); });
    case cosh: return unary([](double a) { return std::cosh(a); });
    case tanh: return unary([](double a) { return std::tanh(a); });
    case asinh: return unary([](double a) { return std::asinh(a); });
    case acosh: return unary([](double a) { return std::acosh(a); });
    case atanh: return unary([](double a) { return std::atanh(a); });
    case exp: return unary([](double a) { return std::exp(a); });
    case log: return unary([](double a) { return std::log(a); });
    case sqrt: return unary([](double a) { return std::sqrt(a); });
    case abs: return unary([](double a) { return std::abs(a); });
    case sign: return unary([](double a) { return a == 0 || std::isnan(a) ? a : std::copysign(1.0, a); });
    case floor: return unary([](double a) { return std::floor(a); });
    case erf: return unary([](double a) { return std::erf(a); });
    case erfc: return unary([](double a) { return std::erfc(a); });
    case select:
      for (std::size_t i = 0; i < out.size(); ++i) out[i] = in[0][i] != 0 ? in[1][i] : in[2][i];
  }
  // clang-format on
}

double value_of(Operation operation, double a, double b) {
  double result = 0;
  compute(operation, {&a, &b, &b}, {&result, 1});
  return result;
}

}  // namespace lapwood
