#pragma once

extern "C" void openblas_set_num_threads(int threads);

namespace lapwood {

/// Lapwood's own threads share the work out; threads inside BLAS would only fight with them.
inline void use_serial_blas() {
  [[maybe_unused]] static const bool is_done = (openblas_set_num_threads(1), true);
}

}  // namespace lapwood
