#pragma once

#include "core/discretization/integration.hpp"

namespace lapwood {

/// This is the integral of integrand * test over a domain, or of integrand * test * trial. The symbol of a
/// field, or of its derivative, stands for the test or trial functions of that field.
struct Integral {
  Symbol test;
  Expression integrand;
  Where where{};

  /// An integral of a residual sets the role only for a correction, or a field's convection by itself. Other
  /// roles follow from the trial function.
  Role role = Role::reaction;
  std::optional<Symbol> trial{};

  /// This marks a term of a feature, all of whose dependence on the tested field a solver must be given.
  bool is_implicit = false;
};

/// A sum of integrals is a residual if they have no trial functions, and else a bilinear form.
using Integrals = std::vector<Integral>;

/// Adds an integral to one that differs in the integrand alone, or else to the list. A zero is left out.
void add_to(Integrals& sum, Integral integral);

/// A symbol choice selects among the fields and derivatives that an integral names.
using SymbolChoice = std::function<bool(const Integral&, const Symbol&)>;

/// Returns the derivative of a residual by the chosen symbols, as a bilinear form.
Integrals linearize(const Integrals& residual, const SymbolChoice& is_chosen);

/// Returns the load L for which the residual is A x - L, with A from `linearize` and x the chosen symbols.
Integrals load_of(const Integrals& residual, const SymbolChoice& is_chosen);

std::vector<Expression> integrands_of(const Integrals& integrals);

}  // namespace lapwood
