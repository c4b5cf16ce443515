#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>

#include "core/support/error.hpp"

namespace lapwood::fuzz {

/// Each target defines it. It may throw InputError, and nothing else.
void try_input(const std::string& bytes);

inline void must_succeed(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    std::fputs(error.what(), stderr);
    std::abort();
  }
}

}  // namespace lapwood::fuzz
