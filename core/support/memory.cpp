#include "core/support/memory.hpp"

#include <malloc.h>

namespace lapwood {

void keep_freed_memory() {
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 1 << 30);
}

}  // namespace lapwood
