#pragma once

#include <string>

#include "lapwood/export.hpp"

namespace lapwood::api {

/// "MAJOR.MINOR.PATCH" of the library that is loaded.
LAPWOOD_EXPORT std::string version();

}  // namespace lapwood::api
