#pragma once

#include <cstddef>
#include <cstring>
#include <new>
#include <vector>

namespace lapwood {

#if defined(__AVX512F__)
inline constexpr std::size_t register_bytes = 64;
#elif defined(__AVX__)
inline constexpr std::size_t register_bytes = 32;
#else
inline constexpr std::size_t register_bytes = 16;
#endif

template <class Real>
struct Simd {
  using Pack [[gnu::vector_size(register_bytes), gnu::may_alias]] = Real;
  static constexpr int lanes = register_bytes / sizeof(Real);

  static Pack* packs(Real* aligned) { return reinterpret_cast<Pack*>(aligned); }
  static const Pack* packs(const Real* aligned) { return reinterpret_cast<const Pack*>(aligned); }

  /// At any address.
  static Pack load(const Real* from) {
    Pack pack;
    std::memcpy(&pack, from, sizeof(Pack));
    return pack;
  }
  static void store(Real* to, const Pack& pack) { std::memcpy(to, &pack, sizeof(Pack)); }
};

/// Allocates on cache lines, and leaves the numbers unset.
template <class Real>
struct LineAllocator {
  using value_type = Real;
  static constexpr std::align_val_t line{64};

  LineAllocator() = default;
  template <class Other>
  explicit LineAllocator(const LineAllocator<Other>& /*other*/) {}

  Real* allocate(std::size_t count) { return static_cast<Real*>(::operator new(count * sizeof(Real), line)); }
  void deallocate(Real* memory, std::size_t /*count*/) { ::operator delete(memory, line); }
  void construct(Real* /*place*/) {}
  bool operator==(const LineAllocator&) const = default;
};

template <class Real>
using AlignedVector = std::vector<Real, LineAllocator<Real>>;

}  // namespace lapwood
