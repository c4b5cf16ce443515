#pragma once

#include <string>
#include <string_view>

namespace lapwood {

/// These throw InputError for a file of a kind that is known and not read, with the way to convert it.
void refuse_foreign_mesh(std::string_view bytes, const std::string& name);
void refuse_foreign_table(std::string_view bytes, const std::string& name);

}  // namespace lapwood
