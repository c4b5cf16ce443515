#pragma once

#include <utility>

#include "core/algebra/form.hpp"

namespace lapwood {

/// An operator is a form as a linear map from its trial space to its test space, in a backend's own storage.
class Operator {
 public:
  explicit Operator(Form form) : form_(std::move(form)) {}
  Operator(const Operator&) = delete;
  Operator& operator=(const Operator&) = delete;
  virtual ~Operator() = default;

  const Form& form() const { return form_; }

  /// Takes a form with the same terms but for their coefficients. Returns whether anything changed on any
  /// rank, since a well or a wall may lie on one rank alone.
  bool update(const Form& form) {
    assert(std::ranges::equal(form.terms, form_.terms, {}, &Term::trial, &Term::trial));
    const bool is_same = form.terms == form_.terms && (form.wall_entries == form_.wall_entries ||
                                                       *form.wall_entries == *form_.wall_entries);
    if (!form.test.communicator().any(!is_same)) return false;
    form_ = form;
    reassemble();
    return true;
  }

  /// Sets y = A x.
  void apply(View x, MutableView y) const {
    assert(std::ssize(x) == form_.trial.size() && std::ssize(y) == form_.test.size());
    apply_on_own_cells(x, y);
    form_.test.sum_shared(y);
  }

  Vector operator*(View x) const {
    Vector y(form_.test.size());
    apply(x, y);
    return y;
  }

 private:
  friend class BorderedOperator;

  virtual void reassemble() = 0;
  virtual void apply_on_own_cells(View x, MutableView y) const = 0;

  Form form_;
};

class Assembler {
 public:
  virtual ~Assembler() = default;
  virtual std::unique_ptr<Operator> assemble(Form form) const = 0;

  /// Makes the operator, or updates it if it exists. Returns whether anything changed.
  bool assemble_into(std::unique_ptr<Operator>& matrix, const Form& form) const {
    if (matrix) return matrix->update(form);
    matrix = assemble_with_borders(form);
    return true;
  }

 private:
  /// Assembles a form that may have lumped unknowns, of which a backend knows nothing.
  std::unique_ptr<Operator> assemble_with_borders(const Form& form) const;
};

}  // namespace lapwood
