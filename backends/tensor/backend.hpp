#pragma once

#include "core/algebra/backend.hpp"

namespace lapwood::tensor {

/// For boxes: operators that store no matrix, and solvers by fast diagonalisation.
std::unique_ptr<Backend> make_backend();

}  // namespace lapwood::tensor
