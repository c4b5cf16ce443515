#include "backends/tensor/form_kernel.hpp"

#include <algorithm>
#include <utility>

#include "core/support/threads.hpp"

namespace lapwood::tensor {
namespace {

/// The first two scratch arrays are for the stages between nodes and points.
constexpr int first_free_array = 2;

}  // namespace

template <class Real>
FormKernel<Real>::FormKernel(const Form& form)
    : form_(form),
      strips_(form.mesh(), form.points_per_axis),
      tables_(form.terms.size()),
      tabulated_(form.terms.size()) {
  update(form);
  for (const Field& field : test_) top_planes_.emplace_back(strips_.slabs() * field.plane);
}

template <class Real>
std::vector<typename FormKernel<Real>::Field> FormKernel<Real>::fields_of(const Layout& layout) {
  std::vector<Field> fields;
  fields.reserve(layout.blocks());
  for (int block = 0; block < layout.blocks(); ++block) {
    const Space& space = *layout.space(block);
    fields.push_back({&space, &strips_.basis(space), layout.offset(block),
                      space.size() / space.nodes_along(space.mesh().dimension - 1)});
  }
  return fields;
}

template <class Real>
int FormKernel<Real>::array_for(std::vector<Field>& fields, const Factor& factor) {
  Field& field = fields[factor.block];
  field.is_value_used |= factor.is_value();
  // Derivatives are taken from the values, so those always have an array.
  if (field.value_array < 0) field.value_array = array_count_++;
  int array = field.value_array;
  for (const int axis : {factor.derivative, factor.second_derivative}) {
    if (axis == no_derivative) break;
    const auto is_same = [&](const Derivative& other) { return other.from == array && other.axis == axis; };
    if (std::ranges::none_of(field.derivatives, is_same))
      field.derivatives.push_back({array, axis, array_count_++});
    array = std::ranges::find_if(field.derivatives, is_same)->to;
  }
  return array;
}

template <class Real>
void FormKernel<Real>::update(const Form& form) {
  form_ = form;
  trial_ = fields_of(form_.trial);
  test_ = fields_of(form_.test);
  array_count_ = first_free_array;
  products_.clear();
  for (const Term& term : form_.terms) {
    const Coefficient& coefficient = term.coefficient;
    if (coefficient.constant == 0) continue;
    const Table* table = nullptr;
    if (!coefficient.is_uniform()) {
      const auto shares_variation = [&](const Term& other) {
        return other.coefficient.variation == coefficient.variation;
      };
      const auto owner =
          std::find_if(form_.terms.begin(), form_.terms.end(), shares_variation) - form_.terms.begin();
      if (!(tabulated_[owner] == coefficient.variation))
        strips_.tabulate(coefficient.variation, tables_[owner]);
      tabulated_[owner] = coefficient.variation;
      table = &tables_[owner];
    }
    const int from = array_for(trial_, term.trial);
    const int to = array_for(test_, term.test);
    const bool is_first =
        std::none_of(products_.begin(), products_.end(), [&](const Product& p) { return p.to == to; });
    products_.push_back({from,
                         to,
                         is_first,
                         coefficient.constant,
                         {term.test.derivative, term.trial.derivative, term.trial.second_derivative},
                         table});
  }
}

template <class Real>
void FormKernel<Real>::evaluate(const Strip& strip, const Field& field, const Real* x, Real* arrays) const {
  const Index size = strips_.array_size();
  Real* const values = arrays + field.value_array * size;
  field.basis->gather(x + field.offset + strips_.first_node(strip, *field.space), strip.cells, arrays);
  field.basis->interpolate(arrays, arrays + size, values);
  for (const auto& [from, axis, to] : field.derivatives)
    field.basis->differentiate(arrays + from * size, axis, arrays + to * size);
}

template <class Real>
void FormKernel<Real>::multiply(const Strip& strip, const Product& product, Real* arrays) const {
  using Lanes = Simd<Real>;
  using Pack = typename Lanes::Pack;
  const Index packs = strips_.width() / Lanes::lanes;
  const Index end = packs * strips_.points_per_cell();
  const Pack* from = Lanes::packs(arrays) + product.from * end;
  Pack* to = Lanes::packs(arrays) + product.to * end;
  const Pack* lane_factors = Lanes::packs(strips_.lane_factors(strip, product.derivatives));
  const auto factor = static_cast<Real>(product.constant * strips_.strip_factor(strip, product.derivatives));
  const auto for_each_point = [&, is_first = product.is_first](const auto& term) {
    for (Index pack = 0; pack < packs; ++pack) {
      const Pack weight = factor * lane_factors[pack];
      if (is_first) {
        for (Index i = pack; i < end; i += packs) to[i] = weight * term(i);
      } else {
        for (Index i = pack; i < end; i += packs) to[i] += weight * term(i);
      }
    }
  };
  if (product.table == nullptr) return for_each_point([&](Index i) { return from[i]; });
  // Tables are the one stream that outgrows the caches, and they are read in bursts too short for the
  // hardware to predict. So each read prefetches its counterpart in the next strip.
  const Pack* variation = Lanes::packs(product.table->of(strip));
  const Pack* next = Lanes::packs(product.table->after(strip));
  for_each_point([&](Index i) {
    __builtin_prefetch(next + i);
    return variation[i] * from[i];
  });
}

template <class Real>
void FormKernel<Real>::integrate(const Strip& strip, const Field& field, Real* arrays, Real* y,
                                 Real* top) const {
  const Index size = strips_.array_size();
  Real* const values = arrays + field.value_array * size;
  bool is_first = !field.is_value_used;
  if (field.is_value_used) strips_.extrude(strip, values);
  for (const auto& [from, axis, to] : field.derivatives) {
    strips_.extrude(strip, arrays + to * size);
    field.basis->add_weak_derivative(arrays + to * size, axis, values, std::exchange(is_first, false));
  }
  field.basis->integrate(values, arrays + size, arrays);
  const Index plane = field.plane;
  const Index node = strips_.first_node(strip, *field.space);
  Real* const first = y + field.offset + node;
  const Index degree = field.space->degree();
  field.basis->scatter_add(
      arrays, strip.cells, first,
      top != nullptr ? top + (node - strip.at[2] * degree * plane) : first + degree * plane);
}

template <class Real>
void FormKernel<Real>::apply_on_slab(Index slab, const Real* x, Real* y, const Real* addend) const {
  const Index end_layer = strips_.first_layer(slab + 1);
  const bool is_topmost = slab + 1 == strips_.slabs();
  Real* const arrays = strips_.scratch(array_count_);
  strips_.for_each_in_slab(slab, [&](const Strip& strip) {
    const Index layer = strip.at[2];
    const bool is_last_layer = layer + 1 == end_layer;
    for (const Field& field : trial_)
      if (field.value_array >= 0) evaluate(strip, field, x, arrays);
    for (const Product& product : products_) multiply(strip, product, arrays);
    for (std::size_t block = 0; block < test_.size(); ++block) {
      const Field& field = test_[block];
      const Index plane = field.plane;
      Real* const top = is_last_layer && !is_topmost ? &top_planes_[block][slab * plane] : nullptr;
      if (strip.at[0] == 0 && strip.at[1] == 0) {
        // The planes that this layer is the first to touch are set now, while they are about to be used.
        const Index degree = field.space->degree();
        const Index begin =
            field.offset + plane * (layer * degree + (layer == strips_.first_layer(slab) ? 0 : 1));
        const Index end = field.offset + plane * ((layer + 1) * degree + (top != nullptr ? 0 : 1));
        if (addend != nullptr)
          std::copy(addend + begin, addend + end, y + begin);
        else
          std::fill(y + begin, y + end, Real{0});
        if (top != nullptr) std::fill_n(top, plane, Real{0});
      }
      if (field.value_array >= 0) integrate(strip, field, arrays, y, top);
    }
  });
}

template <class Real>
void FormKernel<Real>::apply(std::span<const Real> x, std::span<Real> y, std::span<const Real> addend) const {
  parallel_for(strips_.slabs(), [&](Index slab) {
    apply_on_slab(slab, x.data(), y.data(), addend.empty() ? nullptr : addend.data());
  });
  for (std::size_t block = 0; block < test_.size(); ++block) {
    const Field& field = test_[block];
    const Index plane = field.plane;
    for (Index slab = 0; slab + 1 < strips_.slabs(); ++slab) {
      Real* const owned = &y[field.offset + strips_.first_layer(slab + 1) * field.space->degree() * plane];
      const Real* const top = &top_planes_[block][slab * plane];
      for (Index i = 0; i < plane; ++i) owned[i] += top[i];
    }
  }
}

template class FormKernel<float>;
template class FormKernel<double>;

}  // namespace lapwood::tensor
