// A scalar c that is stored, carried and conducted, with the capacity sigma and the diffusivity D:
//   sigma dc/dt + u . grad c - div(D grad c) = s
// Tested with v, and with the flux q = n . D grad c through the walls:
//   (v, sigma dc/dt) + (grad v, D grad c) + (v, u . grad c) = (v, s) + <v, q>
#include "core/physics/transport.hpp"
#include "core/physics/dispersion.hpp"

namespace lapwood {

Medium total_diffusivity(const Scalar& scalar, int dimension) {
  Medium total = dispersion_tensor(scalar.dispersivity, dimension);
  for (int a = 0; a < dimension; ++a)
    for (int b = 0; b < dimension; ++b)
      total.rows[a][b] =
          total[a][b].is_zero()
              ? scalar.diffusivity[a][b]
              : (scalar.diffusivity[a][b] + total[a][b]).with_origin(scalar.dispersivity.along.origin());
  return total;
}

Law transport_law(const Scalar& scalar, int dimension) {
  const Medium diffusivity = total_diffusivity(scalar, dimension);
  const VectorExpression velocity = state_velocity(dimension);
  constexpr Factor value{};
  const auto slope = [](int axis) { return Factor{.derivative = axis}; };
  Law law{{Role::storage, value, value, scalar.capacity}};
  for (int a = 0; a < dimension; ++a)
    for (int b = 0; b < dimension; ++b)
      law.push_back({Role::diffusion, slope(a), slope(b), diffusivity[a][b]});
  for (int a = 0; a < dimension; ++a) law.push_back({Role::convection, value, slope(a), velocity[a]});
  std::erase_if(law, [](const LawTerm& term) { return term.coefficient.is_zero(); });
  return law;
}

}  // namespace lapwood
