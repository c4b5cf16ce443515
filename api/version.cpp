#include "lapwood/version.hpp"

#include "verification/output/results_folder.hpp"

namespace lapwood::api {

std::string version() { return lapwood::version(); }

}  // namespace lapwood::api
