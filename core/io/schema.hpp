#pragma once

#include "core/io/document.hpp"

namespace lapwood {

/// Every key of a case file as a dotted path. A '*' stands for a name that the user chooses, and the items of
/// a list have the keys below the list's own.
const std::vector<std::string>& case_keys();

/// Spells the known keys in lower case. Throws one InputError that lists every unknown or repeated key.
void check_keys(Node& document);

/// A dotted key from the command line or a sweep, as a path spelt like the keys of a checked document.
/// Throws InputError if there is no such key.
std::vector<std::string> resolve_key(const std::string& key, const Origin& origin);

}  // namespace lapwood
