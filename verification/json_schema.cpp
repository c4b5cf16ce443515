#include "verification/json_schema.hpp"

#include <nlohmann/json.hpp>

#include "core/io/schema.hpp"

namespace lapwood {
namespace {

using SchemaJson = nlohmann::ordered_json;

SchemaJson schema_of_map(const std::string& path);

SchemaJson schema_of(const CaseKey& key) {
  using enum CaseKey::Type;
  const bool has_keys = key.type == map || key.type == value_or_map;
  SchemaJson schema{{"description", key.meaning}};
  if (has_keys) schema.update(schema_of_map(key.path));
  if (key.type == maps) schema.update({{"type", {"array", "null"}}, {"items", schema_of_map(key.path)}});
  if (key.type == choice) schema["enum"] = key.choices;
  if (key.type == flag) schema["type"] = {"boolean", "string"};
  if (key.type == text || key.type == value) schema["type"] = {"number", "string"};
  if (key.type == values) schema["type"] = {"number", "string", "array"};
  if (key.type == value_or_map) schema["type"] = {"number", "string", "object"};
  return schema;
}

SchemaJson schema_of_map(const std::string& path) {
  const std::string prefix = path.empty() ? "" : path + ".";
  SchemaJson schema{{"type", {"object", "null"}}, {"additionalProperties", false}};
  for (const CaseKey& key : case_keys()) {
    if (!key.path.starts_with(prefix) || key.path.find('.', prefix.size()) != std::string::npos) continue;
    const std::string name = key.path.substr(prefix.size());
    (name == "*" ? schema["additionalProperties"] : schema["properties"][name]) = schema_of(key);
  }
  return schema;
}

}  // namespace

std::string case_json_schema() {
  SchemaJson schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "A Lapwood case"}};
  schema.update(schema_of_map(""));
  schema.update({{"type", "object"}, {"required", {"mesh"}}});
  return schema.dump(1) + "\n";
}

}  // namespace lapwood
