#include "verification/tests/contract/every_backend.hpp"

#include <algorithm>

namespace lapwood::test {
namespace {

std::vector<std::string> built_backends() {
  std::vector<std::string> names;
  for (const BackendEntry& entry : backends())
    if (entry.make != nullptr) names.push_back(entry.name);
  return names;
}

std::string as_identifier(const testing::TestParamInfo<std::string>& info) {
  std::string name = info.param;
  std::replace(name.begin(), name.end(), '-', '_');
  return name;
}

}  // namespace

INSTANTIATE_TEST_SUITE_P(Backends, Contract, testing::ValuesIn(built_backends()), as_identifier);

}  // namespace lapwood::test
