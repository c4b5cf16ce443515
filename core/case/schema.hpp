#pragma once

#include "core/yaml/document.hpp"

namespace lapwood {

/// This describes one key of a case file. The reader, the JSON Schema and the manual all take keys from here.
struct CaseKey {
  enum class Type {
    map,
    text,
    value,   ///< a number or an expression
    values,  ///< one such, or a list
    choice,
    flag,
    value_or_map,
    maps,  ///< a list of maps
    any,
  };

  /// The path is dotted. A '*' stands for a name that the user chooses, and NAME for a field that the case
  /// declares. The keys of a list's items stand directly below the list's path.
  std::string path;
  Type type;

  /// The fallback describes the default, and the meaning the key's effect. Both put `code` in backticks.
  std::string fallback;
  std::string meaning;
  std::vector<std::string> choices{};

  /// This is the unit of a bare number in an SI case. It is "degC" for a temperature, "K" for a difference of
  /// temperatures, "1" for a share, `own_unit` where the user chooses it, and empty if the key takes no unit.
  std::string unit{};
  static constexpr const char* own_unit = "your own";
};

const std::vector<CaseKey>& case_keys();

/// Returns the unit of a dotted key, in any letter case, as CaseKey states it.
std::string unit_of_key(const std::string& key);

/// Returns a key's name and its other spellings, in lower case.
std::vector<std::string> spellings_of(const std::string& name);

/// Spells the known keys in lower case. Those that are unknown or repeated go to the errors, and are removed.
/// Throws InputError if the document is no map at all.
void check_keys(Node& document, ErrorList& errors);

/// Returns a dotted key from the command line or a sweep as a path spelt like the keys of a checked document.
/// Throws InputError if there is no such key in any case, whatever fields it declares.
std::vector<std::string> resolve_key(const std::string& key, const Origin& origin);

}  // namespace lapwood
