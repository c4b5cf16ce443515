// Any bytes are a grid that can be looked up in, or an InputError.
#include "core/io/files.hpp"
#include "core/io/grid_reader.hpp"
#include "verification/fuzz/target.hpp"

void lapwood::fuzz::try_input(const std::string& bytes) {
  const CsvFile csv(decode_text(bytes, "table.csv"), "table.csv");
  ErrorList().attempt([&] { read_numbers(csv); });
  const auto column = bytes.size() % 2 == 0 ? std::optional<std::string>("k") : std::nullopt;
  read_grid(csv, column, {}).grid.at({0.5, 1, -2});
}
