#include "core/algebra/blas.hpp"

#include <mutex>

extern "C" void openblas_set_num_threads(int threads);
extern "C" [[gnu::weak]] int blas_thread_shutdown_();

namespace lapwood {

void use_serial_blas() {
  static std::once_flag once;
  std::call_once(once, [] {
    openblas_set_num_threads(1);
    // A threaded OpenBLAS starts its pool as it is loaded, and the pool spins for a while before it sleeps.
    if (blas_thread_shutdown_ != nullptr) blas_thread_shutdown_();
  });
}

}  // namespace lapwood
