#pragma once

#include <gmock/gmock.h>

#include <lapwood/lapwood.hpp>

namespace lapwood::api {

inline Case cavity(const std::string& more = "") {
  return Case::from_yaml(R"(mesh: {cells: 3}
model: {rayleigh: 20}
boundaries: {left: {temperature: 1}, right: {temperature: 0}}
)" + more);
}

inline double nusselt(const Case& solved) { return solved.run().runs().at(0).quantity("nusselt.left"); }

template <class Exception>
auto throws(const std::string& part) {
  return testing::ThrowsMessage<Exception>(testing::HasSubstr(part));
}

}  // namespace lapwood::api
