#pragma once

#include <optional>
#include <string>

namespace lapwood {

/// What mpiexec or srun says in the environment of the processes that it starts.
struct Launcher {
  /// The variable that gives it away, for messages.
  std::string variable;

  /// Empty where only MPI can tell.
  std::optional<int> ranks{};
  int rank = 0;
  int ranks_on_node = 1;

  /// Whether it offers MPI a way to connect the processes. srun does so only with --mpi.
  bool connects_ranks = true;
};

/// Empty for a program that was started alone, also from a batch script or an interactive job.
std::optional<Launcher> find_launcher();

/// The whole number that a variable of the environment starts with.
std::optional<long> number_in_environment(const char* variable);

}  // namespace lapwood
