#pragma once

#include <petscksp.h>

#include <string>

#include "backends/sparse/matrix.hpp"

namespace lapwood::petsc {

/// Starts MPI and PETSc once for the process, with no launcher, and adds to PETSc's options.
void start(const std::string& options);

/// Throws SolveError with PETSc's own message.
void check(PetscErrorCode code);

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

/// Copies a sparse matrix. A target that exists already keeps its pattern and takes the new values.
void assign(PetscMatrix& target, const sparse::Matrix& source);

}  // namespace lapwood::petsc
