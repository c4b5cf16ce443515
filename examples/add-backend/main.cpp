// Adds a backend, and verifies it against a spectral solution and against a backend that is built in.

#include <iostream>
#include <lapwood/lapwood.hpp>

#include "dense_lu.hpp"

namespace api = lapwood::api;

int main() try {
  api::add_backend("dense-lu", [](const std::string& /*system*/) { return std::make_unique<DenseLu>(); });

  const api::Case cavity = api::Case::from_yaml(R"(
mesh: {cells: 4, grading: 1.5}
discretization: {degree: 3}
model: {rayleigh: 100}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
solve: {stability: false}
study: {sweep: {backend: [dense-lu, eigen]}}
checks: [{quantity: nusselt.left, expect: 3.111353, rtol: 5e-3, source: verification/references/side_heated.py}]
)");
  const api::Results results = cavity.verify({.threads = 1});
  for (const api::Run& run : results.runs())
    std::cout << run.backend << ": Nu = " << run.quantity("nusselt.left") << '\n';

  const double difference =
      results.runs()[0].quantity("nusselt.left") - results.runs()[1].quantity("nusselt.left");
  return results.passed() && std::abs(difference) < 1e-7 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
