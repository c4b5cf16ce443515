// Usage: lapwood_solve_loop CASE COUNT. Prints the median seconds of a solve, as compare_python.py times it.
#include <algorithm>
#include <chrono>
#include <iostream>
#include <lapwood/lapwood.hpp>

int main(int argc, char** argv) try {
  if (argc != 3) throw lapwood::api::InputError("give a case and a count");
  auto aquifer = lapwood::api::Case::from_file(argv[1]);
  std::vector<double> seconds(std::stoi(argv[2]));
  for (double& taken : seconds) {
    const auto start = std::chrono::steady_clock::now();
    aquifer.set("physical.permeability", 2e-13).run({.threads = 1});
    taken = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }
  std::ranges::sort(seconds);
  std::cout << seconds[seconds.size() / 2] << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
