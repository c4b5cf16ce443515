#pragma once

namespace lapwood {

/// Tells the allocator to keep what is freed. By default each large vector is fresh from the system and pays
/// a fault for every page, at every step. It concerns the whole process, so it is for main() to call.
void keep_freed_memory();

}  // namespace lapwood
