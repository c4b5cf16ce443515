#pragma once

#include <stdexcept>
#include <string>

#include "core/algebra/coefficient.hpp"
#include "core/algebra/layout.hpp"

namespace lapwood {

/// Where the state of a solve is saved, or whence it is restored. A class describes its state once, in a
/// method `serialize` that serves both ways. All ranks make the same calls, and but for fields with the same
/// values.
/// What is restored but makes no sense throws std::out_of_range.
class Archive {
 public:
  virtual ~Archive() = default;

  virtual bool is_restoring() const = 0;

  /// Whether there is something to restore under this name.
  virtual bool has(const std::string& /*name*/) { return false; }
  virtual void numbers(const std::string& name, Vector& values) = 0;
  virtual void text(const std::string& name, std::string& value) = 0;
  virtual void field(const std::string& name, const Layout& layout, Vector& nodal) = 0;

  /// Saves one list, of which each rank has a part. It is restored as numbers.
  virtual void parts(const std::string& name, Vector& own) { numbers(name, own); }

  /// A number, a count, a flag or a choice.
  template <class Number>
  void number(const std::string& name, Number& value) {
    Vector one{static_cast<double>(value)};
    numbers(name, one);
    if (!is_restoring()) return;
    const bool fits = one.at(0) == std::trunc(one[0]) && std::abs(one[0]) <= std::numeric_limits<int>::max();
    if (!std::is_floating_point_v<Number> && !fits) throw std::out_of_range(name);
    value = static_cast<Number>(one[0]);
  }

  /// Makes a list as long as it was, and calls serialize(name of the item, item) on each item.
  template <class List, class Serializer>
  void list(const std::string& name, List& items, const Serializer& serialize) {
    int count = static_cast<int>(items.size());
    number(name + ".count", count);
    // One at a time, so that a false count fails before it takes memory.
    for (int i = 0; i < count; ++i)
      serialize(name + "." + std::to_string(i), i < std::ssize(items) ? items[i] : items.emplace_back());
    items.resize(std::max(count, 0));
  }

  /// A field that may be absent.
  void field(const std::string& name, const Layout& layout, SharedVector& shared) {
    bool is_there = shared != nullptr;
    number(name + ".given", is_there);
    Vector nodal = shared ? *shared : Vector();
    if (is_there) field(name, layout, nodal);
    if (is_restoring()) shared = is_there ? share(std::move(nodal)) : nullptr;
  }
};

}  // namespace lapwood
