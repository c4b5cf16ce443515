#include "core/adaptivity/marking.hpp"

#include <numeric>

namespace lapwood {

std::vector<Index> bulk_of(View errors, double share, const std::vector<bool>& can_be_refined) {
  constexpr double all_but = 0.99, least_share = 0.2;
  std::vector<Index> items;
  double refinable = 0;
  for (Index item = 0; item < std::ssize(errors); ++item)
    if (can_be_refined[item]) refinable += errors[items.emplace_back(item)];
  if (refinable < least_share * std::reduce(errors.begin(), errors.end())) return {};
  std::ranges::sort(items, std::greater{}, [&](Index item) { return errors[item]; });
  std::size_t count = 0;
  double least = infinity;
  for (double sum = 0; count < items.size() && sum <= share * refinable; ++count)
    sum += least = errors[items[count]];
  while (count < items.size() && errors[items[count]] >= all_but * least) ++count;
  items.resize(count);
  std::ranges::sort(items);
  return items;
}

}  // namespace lapwood
