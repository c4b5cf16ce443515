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

  /// A group holds integrals over the same part of the domain, which share most of their subexpressions.
  struct Group {
    Integrals integrals;
    Integrands integrands;
    std::vector<Symbol> fields;

    /// The entries of a form's group are kept until the fields that it names change.
    std::vector<Coefficient> inputs{};
    Cached<Entries> entries{};
  };

  std::vector<Group> groups_of(const std::function<bool(const Integral&)>& is_member) const;
  Entries entries_of(const Group& group, const FieldLayout& trials, const Bindings& bindings) const;
  void add_wall_terms(const FieldLayout& trials, const Bindings& bindings, Form& form) const;
  void add_load(const Group& group, const Bindings& bindings, MutableView load) const;

  Integrals integrals_;
  FieldLayout tests_;
  const GaussPoints* points_;

  /// The sampler has a coefficient for each integral, which is zero if that is integrated piece by piece.
  Sampler sampler_;

  /// These are the groups of a form, with the entries of each and their sum.
  struct PartsOfForm {
    std::vector<Group> groups;
    std::vector<Entries> entries{};
    Entries sum{};
  };

  /// Groups are made on demand, for each trial layout under its first field, and for the field load.
  mutable std::map<Symbol, PartsOfForm> parts_of_forms_;
  mutable std::optional<std::vector<Group>> parts_of_load_;
};

}  // namespace lapwood
