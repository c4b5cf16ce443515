#pragma once

#include <functional>

#include "core/support/types.hpp"

namespace lapwood {

/// Entries that one task of a vector operation handles: enough to outweigh handing it to a thread.
inline constexpr Index vector_grain = 4096;

/// y += factor x
void add_scaled(MutableView y, double factor, View x);
void scale(MutableView x, double factor);
void copy(View from, MutableView to);

/// a x + b y
Vector combination(double a, View x, double b, View y);

/// Over the entries given, on this rank alone.
double local_dot(View x, View y);
double local_max_abs(View x);

/// The same but for the ghosts.
double owned_dot(View x, View y, const std::vector<Index>& ghosts);

bool is_zero(View x);

/// A number in [-1, 1) that depends on nothing but its arguments, so that it is the same on every machine.
double uniform_noise(Index position, int seed);

}  // namespace lapwood
