#include "core/measures/quantity.hpp"

#include <fmt/format.h>
#include "core/support/text.hpp"

namespace lapwood {
namespace {

struct KindOfQuantity {
  Quantity::Kind kind;

  /// {0} is the scalar's field, {1} its substance and {2} its transfer number. A wall's name follows a dot.
  const char* stem;
  Quantity::Unit unit = Quantity::Unit::none;

  std::string stem_for(const ScalarNames& names) const {
    return fmt::format(fmt::runtime(stem), names.field, names.substance, names.transfer_number);
  }
};

const std::vector<KindOfQuantity>& kinds_of_quantity() {
  using enum Quantity::Kind;
  using Unit = Quantity::Unit;
  // clang-format off
  static const std::vector<KindOfQuantity> all{
      {transfer_number, "{2}.", Unit::flux}, {transfer_gradient, "{2}_gradient."},
      {wall_flux, "{1}_flux."}, {wall_flow, "{1}_flow.", Unit::flow}, {wall_carried, "{1}_carried.", Unit::flow},
      {volume_flow, "volume_flow.", Unit::volume_flow}, {mass_flow, "mass_flow.", Unit::mass_flow},
      {well_rate, "rate", Unit::volume_flow}, {well_mass_rate, "mass_rate", Unit::mass_flow}, {well_flow, "{1}_flow", Unit::flow},
      {storage, "{1}_storage", Unit::flow}, {production, "{1}_production", Unit::flow}, {water_imbalance, "water_imbalance"},
      {volume_storage, "volume_storage", Unit::volume_flow}, {mass_storage, "mass_storage", Unit::mass_flow},
      {head, "head", Unit::length},
      {mean, "mean_{0}", Unit::scalar}, {imbalance, "{1}_imbalance"}, {max_speed, "max_speed", Unit::velocity},
      {divergence, "divergence_l2"}, {error_l2, "error_l2"}, {error_h1, "error_h1"}, {integral, "integral.", Unit::as_given},
      {scalar, "{0}", Unit::scalar}, {pressure, "pressure", Unit::pressure},
      {u, "u", Unit::velocity}, {v, "v", Unit::velocity}, {w, "w", Unit::velocity},
      {x, "x", Unit::length}, {y, "y", Unit::length}, {z, "z", Unit::length},
      {growth_rate, "growth_rate", Unit::rate}, {frequency, "frequency", Unit::rate}, {stable, "stable"},
      {critical_rayleigh, "critical_rayleigh"}, {bifurcation, "bifurcation"}, {parameter, "parameter"},
      {time, "time", Unit::time}, {steps, "steps"}, {dofs, "dofs"}, {rayleigh, "rayleigh"}, 
      {solute, "solute"}, {scale, "scale"}, {other, ""}};
  // clang-format on
  return all;
}

const KindOfQuantity& entry_of(Quantity::Kind kind) {
  return *std::ranges::find(kinds_of_quantity(), kind, &KindOfQuantity::kind);
}

/// Any word may be a field's in a name that has the shape of one of these kinds.
void find_declared_field(Quantity& quantity) {
  using enum Quantity::Kind;
  const std::string name = quantity.which, stem = name.substr(0, name.find('.'));
  for (const Quantity::Kind kind :
       {wall_flow, wall_carried, wall_flux, well_flow, storage, production, imbalance, mean, scalar}) {
    const std::vector<std::string> ends = split(entry_of(kind).stem_for(ScalarNames::declared("*")), '*');
    const bool has_wall = ends[1].ends_with('.');
    const std::string whole = has_wall ? stem + "." : name;
    if (has_wall == (stem == name) || !whole.starts_with(ends[0]) || !whole.ends_with(ends[1]) ||
        (kind == scalar && !quantity.probe && !quantity.well) || (kind == well_flow && !quantity.well) ||
        ((kind == storage || kind == production) && quantity.probe))
      continue;
    quantity.kind = kind;
    quantity.scalar =
        ScalarNames::declared(whole.substr(ends[0].size(), whole.size() - ends[0].size() - ends[1].size()));
    quantity.which = name.substr(whole.size());
    return;
  }
}

}  // namespace

std::string Quantity::name() const {
  const std::string stem = entry_of(kind).stem_for(scalar);
  return fmt::format("{}{}{}{}{}{}{}", is_uncertainty ? "uncertainty." : "", is_si ? "si." : "",
                     is_average ? "average." : "",
                     probe  ? "probe." + *probe + "."
                     : well ? "well." + *well + "."
                            : "",
                     stem, stem.empty() || stem.ends_with('.') || which.empty() ? "" : ".", which);
}

Quantity Quantity::named(std::string name) {
  const auto strip = [&](std::string_view prefix) {
    const bool has_it = name.starts_with(prefix);
    if (has_it) name.erase(0, prefix.size());
    return has_it;
  };
  Quantity quantity;
  quantity.is_uncertainty = strip("uncertainty.");
  quantity.is_si = strip("si.");
  quantity.is_average = strip("average.");
  if (std::ranges::count(name, '.') > 1 && strip("probe."))
    strip(quantity.probe.emplace(name, 0, name.rfind('.')) + ".");
  if (std::ranges::count(name, '.') > 1 && strip("well."))
    strip(quantity.well.emplace(name, 0, name.rfind('.')) + ".");
  for (const KindOfQuantity& entry : kinds_of_quantity())
    for (const ScalarNames& names : known_scalars) {
      const std::string stem = entry.stem_for(names);
      const bool is_of_well = entry.kind == Kind::well_rate || entry.kind == Kind::well_mass_rate ||
                              entry.kind == Kind::well_flow;
      if (quantity.kind != Kind::other || stem.empty() || (is_of_well && !quantity.well) ||
          !strip(stem.ends_with('.') || name == stem ? stem : stem + "."))
        continue;
      quantity.kind = entry.kind;
      if (stem != entry.stem) quantity.scalar = names;
    }
  quantity.which = name;
  if (quantity.kind == Kind::other) find_declared_field(quantity);
  return quantity;
}

Quantity::Unit Quantity::unit() const { return entry_of(kind).unit; }

bool Quantity::is(std::initializer_list<Kind> kinds) const {
  return !is_average && !is_si && !is_uncertainty && std::ranges::count(kinds, kind) > 0;
}

Quantity Quantity::with(bool Quantity::*flag) const {
  Quantity derived = *this;
  derived.*flag = true;
  return derived;
}

}  // namespace lapwood
