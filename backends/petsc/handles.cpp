#include "backends/petsc/handles.hpp"

#include <algorithm>
#include <cstdlib>
#include <set>
#include <utility>

#include "backends/petsc/mpi.hpp"
#include "core/support/error.hpp"

namespace lapwood::petsc {
namespace {

std::string last_message;
std::string users_options;

/// The options that hold a default of ours, and no choice of the user.
std::set<std::string> defaulted;

PetscErrorCode remember_message(MPI_Comm /*unused*/, int /*line*/, const char* /*function*/,
                                const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                                const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) last_message = message;
  return code;
}

/// A row has room for its own entries, and for as many as other ranks will add.
void allocate(PetscMatrix& target, const sparse::Matrix& source, const sparse::Unknowns& unknowns) {
  const Communicator& communicator = unknowns.communicator();
  const auto size = static_cast<PetscInt>(unknowns.size());
  const auto others = static_cast<PetscInt>(communicator.sum(size)) - size;
  std::vector<PetscInt> near(size), far(size);
  Mail additions;
  for (int row = 0; row < source.row_count(); ++row) {
    const auto begin = source.columns.begin() + source.offsets[row],
               end = source.columns.begin() + source.offsets[row + 1];
    if (row < size) {
      near[row] = static_cast<PetscInt>(std::lower_bound(begin, end, size) - begin);
      far[row] = std::min(others, static_cast<PetscInt>(end - begin) - near[row]);
      continue;
    }
    Vector& letter = additions[unknowns.rank_of(unknowns.global_number(row))];
    letter.insert(letter.end(),
                  {static_cast<double>(unknowns.global_number(row)), static_cast<double>(end - begin)});
  }
  for (const auto& [rank, letter] : communicator.deliver(std::move(additions)))
    for (std::size_t i = 0; i < letter.size(); i += 2) {
      const Index row = static_cast<Index>(letter[i]) - unknowns.global_number(0);
      near[row] = std::min(size, near[row] + static_cast<PetscInt>(letter[i + 1]));
      far[row] = std::min(others, far[row] + static_cast<PetscInt>(letter[i + 1]));
    }
  check(MatCreateAIJ(petsc_ranks(), size, size, PETSC_DETERMINE, PETSC_DETERMINE, 0, near.data(), 0,
                     far.data(), target.fresh()));
}

class Library {
 public:
  explicit Library(const std::string& options) {
    // A program that uses the library may have started PETSc, or MPI for ranks that each go their own way.
    check(PetscInitialized(&is_borrowed_));
    if (is_borrowed_ == PETSC_TRUE) return;
    start_mpi_alone();
    if (world()->ranks() == 1) PETSC_COMM_WORLD = MPI_COMM_SELF;
    // Some options, such as -log_view, count only if PETSc sees them as it starts.
    const char* inherited = std::getenv("PETSC_OPTIONS");
    const std::string all =
        std::string("-no_signal_handler ") + (inherited != nullptr ? inherited : "") + " " + options;
    setenv("PETSC_OPTIONS", all.c_str(), 1);
    check(PetscInitializeNoArguments());
    check(PetscPushErrorHandler(remember_message, nullptr));
  }
  Library(const Library&) = delete;
  Library& operator=(const Library&) = delete;

  ~Library() {
    int has_mpi_ended = 0;
    MPI_Finalized(&has_mpi_ended);
    if (is_borrowed_ == PETSC_FALSE && has_mpi_ended == 0) PetscFinalize();
  }

 private:
  PetscBool is_borrowed_ = PETSC_FALSE;
};

}  // namespace

void start(const std::string& options) {
  static const Library library(options);
  for (const std::string& option : std::exchange(defaulted, {}))
    check(PetscOptionsClearValue(nullptr, option.c_str()));
  check(PetscOptionsInsertString(nullptr, options.c_str()));
  users_options = "'" + options + "'";
}

void require_same_options() {
  const std::string of_first = world()->first_text(users_options);
  if (world()->any(users_options != of_first))
    throw InputError({.key = "--petsc-options"},
                     "the ranks were given different ones; rank 0 has " + of_first,
                     "give all ranks the same command");
}

MPI_Comm petsc_ranks() { return world()->ranks() > 1 ? PETSC_COMM_WORLD : PETSC_COMM_SELF; }

void check(PetscErrorCode code) {
  if (code == 0) return;
  throw SolveError("PETSc failed with error " + std::to_string(code) + ": " +
                   std::exchange(last_message, ""));
}

bool is_users_choice(const std::string& option) {
  PetscBool is_set = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, option.c_str(), &is_set));
  return is_set == PETSC_TRUE && !defaulted.contains(option);
}

void set_default(const std::string& option, const std::string& value) {
  if (is_users_choice(option)) return;
  defaulted.insert(option);
  check(PetscOptionsSetValue(nullptr, option.c_str(), value.c_str()));
}

void assign(PetscMatrix& target, const sparse::Matrix& own, const sparse::Unknowns& unknowns) {
  const sparse::Matrix source = sparse::restricted(own, unknowns, unknowns);
  if (target == nullptr)
    allocate(target, source, unknowns);
  else
    check(MatZeroEntries(target));
  std::vector<PetscInt> columns;
  for (int row = 0; row < source.row_count(); ++row) {
    columns.clear();
    for (int entry = source.offsets[row]; entry < source.offsets[row + 1]; ++entry)
      columns.push_back(static_cast<PetscInt>(unknowns.global_number(source.columns[entry])));
    const auto number = static_cast<PetscInt>(unknowns.global_number(row));
    check(MatSetValues(target, 1, &number, static_cast<PetscInt>(columns.size()), columns.data(),
                       source.values.data() + source.offsets[row], ADD_VALUES));
  }
  check(MatAssemblyBegin(target, MAT_FINAL_ASSEMBLY));
  check(MatAssemblyEnd(target, MAT_FINAL_ASSEMBLY));
}

}  // namespace lapwood::petsc
