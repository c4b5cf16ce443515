#pragma once

#include "core/discretization/integral.hpp"
#include "core/discretization/sampler.hpp"

namespace lapwood {

/// These are integrals on a mesh. For given values of the fields they make loads, and forms for the backends.
class DiscreteIntegrals {
 public:
  DiscreteIntegrals(Integrals integrals, FieldLayout tests, const GaussPoints& points);

  const Integrals& integrals() const { return integrals_; }

  /// Returns the form of the integrals whose trial functions are in a layout. A rate stands for `mass_weight`
  /// times its field. With a selection, only the selected integrals over the cells are kept.
  Form form(const FieldLayout& trials, const Bindings& bindings, double mass_weight = 0,
            const std::function<bool(const Integral&)>& selection = {}) const;

  /// These add this rank's part of the integrals without trial functions. The data load has the integrals
  /// that name no field, and the field load has the others.
  void add_data_load(double time, MutableView load) const;
  void add_field_load(const Bindings& bindings, MutableView load) const;

  /// Returns this rank's part of the sum of the data load and the field load.
  Vector local_load(const Bindings& bindings) const;

  bool has_field_load() const;

 private:
  using Entries = std::shared_ptr<const std::vector<MatrixEntry>>;

  Entries entries_of(const Integral& integral, const FieldLayout& trials, const Bindings& bindings) const;
  Entries kept_entries_of(std::size_t index, const FieldLayout& trials, const Bindings& bindings) const;
  void add_wall_terms(const FieldLayout& trials, const Bindings& bindings, Form& form) const;
  void integrate(const Integral& integral, const Bindings& bindings, MutableView load) const;

  Integrals integrals_;
  FieldLayout tests_;
  const GaussPoints* points_;

  /// The sampler has a coefficient for each integral, which is zero if that is integrated piece by piece.
  Sampler sampler_;

  /// An integral over a part of the domain keeps its entries until the fields that it names change.
  struct Kept {
    std::vector<Symbol> fields;
    std::vector<Coefficient> inputs{};
    Cached<Entries> entries{};
  };
  mutable std::map<std::size_t, Kept> kept_;

  /// These are the last entries of all such integrals, and their sum, under the first field of each trial
  /// layout.
  mutable std::map<Symbol, std::pair<std::vector<Entries>, Entries>> sums_;
};

}  // namespace lapwood
