#include "verification/output/json_schema.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "core/case/schema.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

using SchemaJson = nlohmann::ordered_json;

/// Returns a pattern that matches the words in either letter case, for which JSON Schema has no flag.
std::string pattern_of(const std::vector<std::string>& words) {
  std::string pattern;
  for (const char letter : join(words, "|"))
    pattern += letter >= 'a' && letter <= 'z'
                   ? std::string{'[', letter, static_cast<char>(letter - 'a' + 'A'), ']'}
                   : std::string{letter};
  return "^(" + pattern + ")$";
}

SchemaJson schema_of_map(const std::string& path, const std::string& pointer);

/// Returns a key's schema. A null counts as no key, and the reader takes any single value as text.
SchemaJson schema_of(const CaseKey& key, const std::string& pointer) {
  using enum CaseKey::Type;
  SchemaJson schema{{"description", key.meaning}};
  if (!key.fallback.empty()) schema["defaultDescription"] = key.fallback;
  if (!key.unit.empty()) schema["unit"] = key.unit;
  if (key.type == map || key.type == value_or_map || key.type == maps)
    schema.update(schema_of_map(key.path, pointer));
  if (key.type == maps)
    schema.update({{"type", {"array", "object", "null"}}, {"items", {{"$ref", pointer}}}});
  if (key.type == choice)
    schema["anyOf"] = {{{"enum", key.choices}},
                       {{"type", {"string", "null"}}, {"pattern", pattern_of(key.choices)}}};
  if (key.type == flag) schema["type"] = {"boolean", "string", "null"};
  if (key.type == text || key.type == value || key.type == values || key.type == value_or_map)
    schema["type"] = {"number", "string", "boolean", "null"};
  if (key.type == values) schema["type"].push_back("array");
  if (key.type == value_or_map) schema["type"].push_back("object");
  return schema;
}

/// Returns a map's schema. Editors complete its keys from "properties", and patterns admit other spellings.
SchemaJson schema_of_map(const std::string& path, const std::string& pointer) {
  const std::string prefix = path.empty() ? "" : path + ".";
  SchemaJson schema{{"type", {"object", "null"}}, {"additionalProperties", false}};
  for (const CaseKey& key : case_keys()) {
    if (!key.path.starts_with(prefix) || key.path.find('.', prefix.size()) != std::string::npos) continue;
    const std::string name = key.path.substr(prefix.size());
    if (name == "*") {
      schema["additionalProperties"] = schema_of(key, pointer + "/additionalProperties");
      continue;
    }
    if (name.find("NAME") != std::string::npos) {
      if (name == "NAME") schema["additionalProperties"] = schema_of(key, "");
      if (name != "NAME")
        schema["patternProperties"]["^" + replace_all(name, "NAME", ".+") + "$"] = {
            {"description", key.meaning}, {"title", name}, {"unit", key.unit}};
      continue;
    }
    const std::string own = fmt::format("{}/properties/{}", pointer, name);
    schema["properties"][name] = schema_of(key, own);
    schema["patternProperties"][pattern_of(spellings_of(name))] = {{"$ref", own}};
  }
  return schema;
}

/// Returns a schema that admits only the keys that another lists by name.
SchemaJson listed_keys_of(const SchemaJson& schema) {
  std::vector<std::string> names;
  for (const auto& entry : schema["properties"].items()) names.push_back(entry.key());
  return {{"propertyNames", {{"pattern", pattern_of(names)}}}};
}

}  // namespace

std::string case_json_schema() {
  SchemaJson schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "A Lapwood case"}};
  schema.update(schema_of_map("", "#"));
  schema["type"] = "object";
  // Walls and starts may have keys of any name only in a case that declares fields.
  const SchemaJson sections = schema["properties"];
  schema["if"]["propertyNames"]["not"]["pattern"] = pattern_of({"fields"});
  schema["then"]["properties"] = {
      {"initial", listed_keys_of(sections["initial"])},
      {"manufactured", listed_keys_of(sections["manufactured"])},
      {"boundaries",
       {{"additionalProperties", listed_keys_of(sections["boundaries"]["additionalProperties"])}}}};
  // Some key must give the mesh, as a sweep may.
  schema["not"]["propertyNames"]["not"]["pattern"] = pattern_of({"mesh", "study"});
  return schema.dump(1) + "\n";
}

}  // namespace lapwood
