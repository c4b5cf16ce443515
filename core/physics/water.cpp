// Liquid water is region 1 of IAPWS-IF97 (IAPWS R7-97, 2012). With pi = p/16.53 MPa and tau = 1386 K/T, its
// Gibbs energy is
//   g = R T gamma,     gamma = sum of n (7.1 - pi)^I (tau - 1.222)^J,
// so that 1/rho = dg/dp and h = R T tau dgamma/dtau. The viscosity is that of IAPWS R12-08 for industrial
// use, which leaves out the enhancement near the critical point.
#include "core/physics/water.hpp"

#include "core/model/polynomial.hpp"

namespace lapwood {
namespace {

constexpr Interval liquid_temperatures{zero_celsius, 623.15};
constexpr double highest_pressure = 100e6;

Expression within(const Expression& value, Interval range) {
  return min(max(value, range.lower), range.upper);
}

/// The terms are those of table 2 of IF97.
Polynomial gibbs_energy() {
  // clang-format off
  return Polynomial({
      {{0, -2}, 0.14632971213167}, {{0, -1}, -0.84548187169114}, {{0, 0}, -0.37563603672040e1},
      {{0, 1}, 0.33855169168385e1}, {{0, 2}, -0.95791963387872}, {{0, 3}, 0.15772038513228},
      {{0, 4}, -0.16616417199501e-1}, {{0, 5}, 0.81214629983568e-3}, {{1, -9}, 0.28319080123804e-3},
      {{1, -7}, -0.60706301565874e-3}, {{1, -1}, -0.18990068218419e-1}, {{1, 0}, -0.32529748770505e-1},
      {{1, 1}, -0.21841717175414e-1}, {{1, 3}, -0.52838357969930e-4}, {{2, -3}, -0.47184321073267e-3},
      {{2, 0}, -0.30001780793026e-3}, {{2, 1}, 0.47661393906987e-4}, {{2, 3}, -0.44141845330846e-5},
      {{2, 17}, -0.72694996297594e-15}, {{3, -4}, -0.31679644845054e-4}, {{3, 0}, -0.28270797985312e-5},
      {{3, 6}, -0.85205128120103e-9}, {{4, -5}, -0.22425281908000e-5}, {{4, -2}, -0.65171222895601e-6},
      {{4, 10}, -0.14341729937924e-12}, {{5, -8}, -0.40516996860117e-6}, {{8, -11}, -0.12734301741641e-8},
      {{8, -6}, -0.17424871230634e-9}, {{21, -29}, -0.68762131295531e-18}, {{23, -31}, 0.14478307828521e-19},
      {{29, -38}, 0.26335781662795e-22}, {{30, -39}, -0.11947622640071e-22}, {{31, -40}, 0.18228094581404e-23},
      {{32, -41}, -0.93537087292458e-25}});
  // clang-format on
}

/// The formula is equation 10 of R12-08, with the terms of its tables 1 and 2.
Expression viscosity_of(const Expression& temperature, const Expression& density) {
  // clang-format off
  const Polynomial of_density({
      {{0, 0}, 0.520094}, {{1, 0}, 0.850895e-1}, {{2, 0}, -0.108374e1}, {{3, 0}, -0.289555},
      {{0, 1}, 0.222531}, {{1, 1}, 0.999115}, {{2, 1}, 0.188797e1}, {{3, 1}, 0.126613e1}, {{5, 1}, 0.120573},
      {{0, 2}, -0.281378}, {{1, 2}, -0.906851}, {{2, 2}, -0.772479}, {{3, 2}, -0.489837}, {{4, 2}, -0.257040},
      {{0, 3}, 0.161913}, {{1, 3}, 0.257399}, {{0, 4}, -0.325372e-1}, {{3, 4}, 0.698452e-1},
      {{4, 5}, 0.872102e-2}, {{3, 6}, -0.435673e-2}, {{5, 6}, -0.593264e-3}});
  // clang-format on
  const Expression cold = 647.096 / temperature, dense = density / 322;
  const Expression of_gas = 1e-4 / (Expression::apply(Operation::sqrt, {cold}) *
                                    (1.67752 + cold * (2.20462 + cold * (0.6366564 - cold * 0.241605))));
  const Expression sum =
      Expression::polynomial(std::make_shared<const Polynomial>(of_density), cold - 1, dense - 1);
  return of_gas * Expression::apply(Operation::exp, {dense * sum});
}

}  // namespace

Water liquid_water(const Expression& temperature, const Expression& pressure) {
  // An iterate, or the overshoot of a front, may leave the range. The polynomials soon diverge there, so
  // beyond this margin the properties keep their values, and the enthalpy rises with this heat capacity.
  constexpr double kelvins_beyond = 10, pascals_beyond = 10e6, heat_capacity_beyond = 4200;

  constexpr double gas_constant = 461.526, unit_of_pressure = 16.53e6, unit_of_temperature = 1386;
  const Expression t = within(temperature, {liquid_temperatures.lower - kelvins_beyond,
                                            liquid_temperatures.upper + kelvins_beyond}),
                   p = within(pressure, {-pascals_beyond, highest_pressure + pascals_beyond});
  const Expression x = 7.1 - p / unit_of_pressure, y = unit_of_temperature / t - 1.222;
  const Polynomial gamma = gibbs_energy();
  const Expression density =
      -unit_of_pressure / gas_constant / (t * Expression::polynomial(gamma.derivative(0), x, y));
  return {density,
          gas_constant * unit_of_temperature * Expression::polynomial(gamma.derivative(1), x, y) +
              heat_capacity_beyond * (temperature - t),
          viscosity_of(t, density)};
}

/// The formula is equation 30 of IF97, with the coefficients of its table 34.
Expression saturation_pressure(const Expression& temperature) {
  const Expression t = within(temperature, liquid_temperatures),
                   theta = t - 0.23855557567849 / (t - 0.65017534844798e3);
  const Expression a = (theta + 0.11670521452767e4) * theta - 0.72421316703206e6,
                   b = (-0.17073846940092e2 * theta + 0.12020824702470e5) * theta - 0.32325550322333e7,
                   c = (0.14915108613530e2 * theta - 0.48232657361591e4) * theta + 0.40511340542057e6;
  const Expression root = 2 * c / (Expression::apply(Operation::sqrt, {b * b - 4 * a * c}) - b);
  return 1e6 * (root * root) * (root * root);
}

std::vector<RangeOfLaws> range_of_liquid_water(const Expression& temperature, const Expression& pressure) {
  // A wall may stand at the very end of the range, and expanding water cools or warms by a few kelvins.
  constexpr double round_off = 1e-9, at_hot_end = 3;

  const char* const remedy =
      "check the temperatures and their unit; IAPWS-IF97's liquid holds from 0 to 350 °C";
  return {{temperature - (1 - round_off) * liquid_temperatures.lower, "the water would freeze", remedy},
          {liquid_temperatures.upper + at_hot_end - temperature, "the water is hotter than 350 °C", remedy},
          {(1 + round_off) * highest_pressure - pressure,
           "the water's pressure exceeds 100 MPa, the end of IAPWS-IF97's range",
           "check physical.reference_pressure and the rates; a closed domain takes in little"},
          {pressure - saturation_pressure(temperature), "the water would boil",
           "give the absolute pressure at the top as physical.reference_pressure, or pump less; Lapwood has "
           "no steam"}};
}

}  // namespace lapwood
