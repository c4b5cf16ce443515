#pragma once

#include <rapidcheck.h>

#include <string>

namespace lapwood::test {

/// For properties. ctest seeds RapidCheck through RC_PARAMS.
inline int any_between(int least, int most) {
  return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}
inline double any_share() { return any_between(0, 1000) / 1000.0; }
inline std::string any_formulation() { return any_between(0, 1) == 0 ? "taylor-hood" : "pressure"; }

}  // namespace lapwood::test
