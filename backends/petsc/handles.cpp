#include "backends/petsc/handles.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "core/support/error.hpp"

namespace lapwood::petsc {
namespace {

std::string last_message;

PetscErrorCode remember_message(MPI_Comm /*unused*/, int /*line*/, const char* /*function*/,
                                const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                                const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL && message != nullptr) last_message = message;
  return code;
}

class Library {
 public:
  explicit Library(const std::string& options) {
    // Alone, Open MPI would start a daemon and probe the network, for a second or more.
    if (std::getenv("OMPI_COMM_WORLD_SIZE") == nullptr) {
      setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
      setenv("OMPI_MCA_pml", "ob1", 0);
      setenv("OMPI_MCA_btl", "self", 0);
    }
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
  ~Library() { PetscFinalize(); }
};

}  // namespace

void start(const std::string& options) {
  static const Library library(options);
  check(PetscOptionsInsertString(nullptr, options.c_str()));
}

void check(PetscErrorCode code) {
  if (code == 0) return;
  throw SolveError("PETSc failed with error " + std::to_string(code) + ": " +
                   std::exchange(last_message, ""));
}

void set_default(const std::string& option, const std::string& value) {
  PetscBool is_set = PETSC_FALSE;
  check(PetscOptionsHasName(nullptr, nullptr, option.c_str(), &is_set));
  if (is_set == PETSC_FALSE) check(PetscOptionsSetValue(nullptr, option.c_str(), value.c_str()));
}

void assign(PetscMatrix& target, const sparse::Matrix& source) {
  if (target != nullptr) {
    PetscScalar* values = nullptr;
    check(MatSeqAIJGetArrayWrite(target, &values));
    std::copy(source.values.begin(), source.values.end(), values);
    check(MatSeqAIJRestoreArrayWrite(target, &values));
    check(MatAssemblyBegin(target, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(target, MAT_FINAL_ASSEMBLY));
    return;
  }
  const auto size = static_cast<PetscInt>(source.row_count());
  const std::vector<PetscInt> offsets(source.offsets.begin(), source.offsets.end());
  const std::vector<PetscInt> columns(source.columns.begin(), source.columns.end());
  check(MatCreate(PETSC_COMM_SELF, target.fresh()));
  check(MatSetSizes(target, size, size, size, size));
  check(MatSetType(target, MATSEQAIJ));
  check(MatSeqAIJSetPreallocationCSR(target, offsets.data(), columns.data(), source.values.data()));
}

}  // namespace lapwood::petsc
