#pragma once

#include "core/algebra/form.hpp"
#include "core/model/problem.hpp"

namespace lapwood {

/// The left side of an equation in weak form, with formulas for coefficients. Its matrix, its Jacobian, its
/// stabilisation and its manufactured source all follow from this one list.
using LawTerm = TermWith<Expression>;
using Law = std::vector<LawTerm>;

/// The velocity of the state, as laws name it.
VectorExpression state_velocity(int dimension);

/// A law integrated by parts, so that no test function has a derivative:
///   (dv/da, c du/db)  becomes  -(v, dc/da du/db + c d2u/da db).
/// Like terms are summed. Fields in a coefficient count as constant.
Law strong_form(const Law& weak);

/// What a law gives in one of its equations, for one function in each block and for each field.
Expression apply_law(Law law, int equation, const std::vector<Expression>& functions,
                     const std::vector<Expression>& fields);

}  // namespace lapwood
