#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace lapwood::cli {

/// Of several, the highest stands.
enum ExitStatus { success = 0, check_failed = 1, bad_input = 2, solve_failed = 3, interrupted = 130 };

struct Options {
  std::vector<std::string> paths;
  std::vector<std::string> settings;
  std::string backend;
  std::string output;
  std::string petsc_options;
  /// 0 until the user or the machine has decided.
  int threads = 0;
  bool is_quiet = false;
  bool includes_long = false;
  bool makes_report = false;
  bool resumes = false;
  bool overwrites = false;
};

/// `run`, or `verify` if it judges the checks.
ExitStatus solve_cases(const Options& options, bool judges_checks);
ExitStatus validate_case(const Options& options);
ExitStatus list_backends();
ExitStatus print_schema();

ExitStatus list_templates();

/// To standard output if `output` is empty.
ExitStatus write_template(const std::string& name, const std::filesystem::path& output);

/// Hands over to the Python program that draws it.
ExitStatus make_report(const std::filesystem::path& folder);

}  // namespace lapwood::cli
