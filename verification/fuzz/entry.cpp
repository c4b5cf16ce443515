// libFuzzer's entry point. Other builds get a main() that replays the files it is given.
#include <fstream>
#include <iterator>

#include "verification/fuzz/target.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  lapwood::ErrorList().attempt([&] { lapwood::fuzz::try_input({data, data + size}); });
  return 0;
}

#ifndef LAPWOOD_FUZZ
int main(int argc, char** argv) {
  for (int which = 1; which < argc; ++which) {
    std::ifstream file(argv[which], std::ios::binary);
    const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
    if (!file) return 1;
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
  }
  return argc > 1 ? 0 : 1;
}
#endif
