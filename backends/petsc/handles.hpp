#pragma once

#include <petscksp.h>

#include <string>

#include "backends/sparse/unknowns.hpp"

namespace lapwood::petsc {

/// Starts PETSc once for the process, with or without a launcher, and adds to PETSc's options.
void start(const std::string& options);

/// Throws InputError on all ranks otherwise. With different solvers they would wait for each other for ever.
void require_same_options();

/// The ranks of Lapwood's world.
MPI_Comm petsc_ranks();

/// Throws SolveError with PETSc's own message.
void check(PetscErrorCode code);

bool is_users_choice(const std::string& option);

/// Gives an option a value unless the user gave it one.
void set_default(const std::string& option, const std::string& value);

template <class Object, PetscErrorCode (*destroy)(Object*)>
class Handle {
 public:
  Handle() = default;
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { destroy(&object_); }

  operator Object() const { return object_; }

  /// For PETSc's functions that create an object.
  Object* fresh() {
    destroy(&object_);
    return &object_;
  }

 private:
  Object object_ = nullptr;
};

using KrylovSolver = Handle<KSP, KSPDestroy>;
using IndexSet = Handle<IS, ISDestroy>;
using PetscVector = Handle<Vec, VecDestroy>;
using PetscMatrix = Handle<Mat, MatDestroy>;

/// Adds up the ranks' matrices on the free unknowns. A target that exists already keeps its pattern.
void assign(PetscMatrix& target, const sparse::Matrix& own, const sparse::Unknowns& unknowns);

}  // namespace lapwood::petsc
