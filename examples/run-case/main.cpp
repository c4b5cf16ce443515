// Solves the side-heated cavity from code, and compares its Nusselt number with a spectral solution.
// Usage: run-case [BACKEND]

#include <cmath>
#include <iostream>
#include <lapwood/lapwood.hpp>

namespace api = lapwood::api;

int main(int argc, char** argv) try {
  api::Case cavity = api::Case::from_yaml(R"(
mesh: {cells: 8, grading: 1.5}
discretization: {degree: 4}
boundaries:
  left: {temperature: 1}
  right: {temperature: 0}
)");
  cavity.set("model.rayleigh", 100).set("backend", argc > 1 ? argv[1] : "auto");

  const api::Results results = cavity.run({.threads = 1});
  const api::Run& run = results.runs().front();
  for (const std::string& warning : run.warnings) std::cerr << "warning: " << warning << '\n';
  const double nusselt = run.quantity("nusselt.left");
  std::cout << "Lapwood " << api::version() << " on " << run.backend << ": Nu = " << nusselt << '\n';

  constexpr double by_chebyshev_collocation = 3.111353;
  return std::abs(nusselt - by_chebyshev_collocation) < 1e-3 ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
