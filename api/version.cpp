#include "lapwood/version.hpp"

#include "verification/archive.hpp"

namespace lapwood::api {

std::string version() { return lapwood::version(); }

}  // namespace lapwood::api
