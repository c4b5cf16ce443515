#include <CLI/CLI.hpp>
#include <csignal>

#include "core/support/error.hpp"
#include "core/support/memory.hpp"
#include "core/support/threads.hpp"
#include "tools/lapwood/commands.hpp"
#include "verification/archive.hpp"

namespace lapwood::cli {
namespace {

void add_case_options(CLI::App& command, Options& options) {
  command.add_option("--backend", options.backend, "auto, or one from 'lapwood backends'")->type_name("NAME");
  command.add_option("--set", options.settings, "Change a key of the case; repeatable")
      ->type_name("KEY.PATH=VALUE")
      ->allow_extra_args(false)
      ->take_all();
}

void add_solve_options(CLI::App& command, Options& options) {
  add_case_options(command, options);
  command.add_option("--output", options.output, "Folder for the results [results/NAME]")->type_name("DIR");
  command.add_option("--threads", options.threads, "Threads to use [all cores]")
      ->type_name("N")
      ->check(CLI::Range(1, 1024).description(""));
  command.add_option("--petsc-options", options.petsc_options,
                     "For PETSc, with the prefixes -darcy_ and -heat_");
  command.add_flag("--report", options.makes_report, "Also write report.html and the figures");
  command.add_flag("--quiet", options.is_quiet, "Show no progress");
}

ExitStatus dispatch(int argc, char** argv) {
  CLI::App app("Lapwood: natural convection in porous media", "lapwood");
  app.set_version_flag("--version", "lapwood " + version());
  app.require_subcommand(1);
  app.option_defaults()->multi_option_policy(CLI::MultiOptionPolicy::TakeLast);
  app.footer(
      "Examples:\n"
      "  lapwood run cases/examples/side-heated.yaml --set model.rayleigh=1000 --report\n"
      "  lapwood verify cases/paper --backend petsc\n"
      "Exit status: 0 success, 1 a check failed, 2 bad input, 3 a solve failed, 130 interrupted");
  Options options;
  options.threads = available_threads();
  std::string path;

  CLI::App* run = app.add_subcommand("run", "Solve every run of a case and print its table");
  run->add_option("CASE", path, "A case file")->required();
  add_solve_options(*run, options);
  CLI::App* verify = app.add_subcommand("verify", "Solve cases and judge their checks");
  verify->add_option("PATH", options.paths, "Case files and folders")->required()->take_all();
  verify->add_flag("--all", options.includes_long, "Include the cases of a folder that are tagged long");
  add_solve_options(*verify, options);
  CLI::App* validate = app.add_subcommand("validate", "Read a case and state its size, without solving");
  validate->add_option("CASE", path, "A case file")->required();
  add_case_options(*validate, options);
  CLI::App* report = app.add_subcommand("report", "Write DIR/report.html and the figures");
  report->add_option("DIR", path, "The output folder of run or verify")->required();
  app.add_subcommand("backends", "List the backends");

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? success : bad_input;
  }
  if (options.paths.empty()) options.paths = {path};
  if (*run || *verify) return solve_cases(options, verify->parsed());
  if (*validate) return validate_case(options);
  return *report ? make_report(path) : list_backends();
}

/// The first signal lets the finished runs be saved; a second one ends the program at once.
void stop_gently_on(int signal) {
  struct sigaction action {};
  action.sa_handler = [](int) { request_interrupt(); };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(signal, &action, nullptr);
}

}  // namespace
}  // namespace lapwood::cli

int main(int argc, char** argv) {
  using namespace lapwood;
  keep_freed_memory();
  cli::stop_gently_on(SIGINT);
  cli::stop_gently_on(SIGTERM);
  try {
    return cli::dispatch(argc, argv);
  } catch (const InputError& error) {
    cli::complain("error", error.what());
    return cli::bad_input;
  } catch (const std::exception& error) {
    cli::complain("error", error.what());
    return cli::solve_failed;
  }
}
