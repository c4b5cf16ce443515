#include "core/io/document.hpp"

#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <optional>
#include <sstream>

#include "core/io/files.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

constexpr std::size_t largest_file = 200'000;
constexpr int most_nodes = 100'000;
constexpr std::size_t most_letters = 5'000'000;
constexpr int deepest_nesting = 32;

std::string child_key(const std::string& parent, const std::string& name) {
  return parent.empty() ? name : parent + "." + name;
}

/// Copies yaml-cpp's graph into a tree. Aliases are expanded here, so this is where their growth is limited.
class Converter {
 public:
  Node convert(const YAML::Node& yaml, Origin origin, int depth) {
    letters_ += origin.key.size() + (yaml.IsScalar() ? yaml.Scalar().size() : 0);
    if (++nodes_ > most_nodes || letters_ > most_letters || depth > deepest_nesting)
      throw InputError(
          {origin.file, origin.line, origin.column},
          fmt::format(
              "with its aliases expanded, the document has more than {} values, {} characters or {} levels",
              most_nodes, most_letters, deepest_nesting),
          "simplify it");
    Node node{.origin = std::move(origin)};
    if (yaml.IsScalar()) {
      node.kind = Node::Kind::scalar;
      node.origin.text = yaml.Scalar();
    } else if (yaml.IsSequence()) {
      node.kind = Node::Kind::list;
      for (const YAML::Node& item : yaml)
        node.children.push_back(convert(item, at(item, node, node.origin.key), depth + 1));
    } else if (yaml.IsMap()) {
      node.kind = Node::Kind::map;
      for (const auto& entry : yaml) {
        if (!entry.first.IsScalar())
          throw InputError(at(entry.first, node, node.origin.key), "a key is missing, or is not a plain word",
                           "write 'key: value', and quote an expression that holds ':' or ','");
        const std::string& name = entry.first.Scalar();
        node.children.push_back(
            convert(entry.second, at(entry.first, node, child_key(node.origin.key, name)), depth + 1));
        node.children.back().name = name;
      }
    }
    return node;
  }

 private:
  static Origin at(const YAML::Node& yaml, const Node& parent, const std::string& key) {
    if (yaml.Mark().is_null()) return {parent.origin.file, parent.origin.line, parent.origin.column, key};
    return {parent.origin.file, yaml.Mark().line + 1, yaml.Mark().column + 1, key};
  }

  int nodes_ = 0;
  std::size_t letters_ = 0;
};

/// yaml-cpp names what its scanner missed; users need what they did. Says whether the line could be set
/// aside, so that the errors after it can be found too.
bool explain(const YAML::Exception& error, std::vector<std::string>& lines, const std::string& file,
             ErrorList& errors) {
  std::string beyond;
  std::string& line =
      error.mark.line >= 0 && error.mark.line < std::ssize(lines) ? lines[error.mark.line] : beyond;
  const std::size_t colon = line.find(": ");
  const bool has_conditional = line.find('?') != std::string::npos;
  errors.add({{file, error.mark.line + 1, error.mark.column + 1},
              fmt::format("this is not valid YAML ({}): '{}'", error.msg, line.substr(0, 200)),
              has_conditional ? "put the expression in quotes, as in \"a ? b : c\""
                              : "check the indentation and the brackets, and quote text that holds ': '"});
  if (!has_conditional || colon > line.find('?')) return false;
  line.resize(colon + 1);
  return true;
}

/// yaml-cpp takes some tabs for text, and then complains of something else or of nothing.
void replace_tabs(std::vector<std::string>& lines, const std::string& file, ErrorList& errors) {
  int number = 0;
  for (std::string& line : lines) {
    ++number;
    const std::size_t start = line.find_first_not_of(" \t\r");
    const std::size_t tab = line.find('\t');
    if (start == std::string::npos || line[start] == '#' || tab > start) continue;
    errors.add(
        {{file, number, static_cast<int>(tab) + 1}, "a tab is used for indentation", "indent with spaces"});
    line = replace_all(line, "\t", "  ");
  }
}

/// Notes where anything stands after the first document.
struct DocumentCounter : YAML::EventHandler {
  bool is_past_first = false;
  std::optional<YAML::Mark> later_content;

  void note(const YAML::Mark& mark) {
    if (is_past_first && !later_content) later_content = mark;
  }

  void OnDocumentStart(const YAML::Mark&) override {}
  void OnDocumentEnd() override { is_past_first = true; }
  void OnNull(const YAML::Mark&, YAML::anchor_t) override {}
  void OnAlias(const YAML::Mark&, YAML::anchor_t) override {}
  void OnScalar(const YAML::Mark& mark, const std::string&, YAML::anchor_t, const std::string&) override {
    note(mark);
  }
  void OnSequenceStart(const YAML::Mark&, const std::string&, YAML::anchor_t,
                       YAML::EmitterStyle::value) override {}
  void OnSequenceEnd() override {}
  void OnMapStart(const YAML::Mark&, const std::string&, YAML::anchor_t, YAML::EmitterStyle::value) override {
  }
  void OnMapEnd() override {}
};

/// One document at a time: asked for all, yaml-cpp goes round for ever at a stray comma.
Node parse_yaml(const std::string& text, const std::string& file) {
  std::istringstream stream(text);
  YAML::Parser parser(stream);
  DocumentCounter counter;
  for (int documents = 0; documents < 4 && parser.HandleNextDocument(counter);) ++documents;
  if (counter.later_content)
    throw InputError({file, counter.later_content->line + 1, counter.later_content->column + 1},
                     "a second YAML document begins here",
                     "remove the '---' or mend the indentation, or give each case its own file");
  return Converter().convert(YAML::Load(text), {file, 1, 1}, 0);
}

void relocate(Node& node, const std::string& key) {
  node.origin.key = key;
  for (Node& child : node.children) relocate(child, node.is_map() ? child_key(key, child.name) : key);
}

void forget_lines(Node& node) {
  node.origin.line = node.origin.column = 0;
  for (Node& child : node.children) forget_lines(child);
}

void emit(const Node& node, YAML::Emitter& out) {
  if (node.is_null()) out << YAML::Null;
  if (node.is_scalar()) out << node.origin.text;
  if (node.is_list()) {
    const auto is_map = [](const Node& child) { return child.is_map(); };
    if (std::none_of(node.children.begin(), node.children.end(), is_map)) out << YAML::Flow;
    out << YAML::BeginSeq;
    for (const Node& child : node.children) emit(child, out);
    out << YAML::EndSeq;
  }
  if (node.is_map()) {
    out << YAML::BeginMap;
    for (const Node& child : node.children) emit(child, out << YAML::Key << child.name << YAML::Value);
    out << YAML::EndMap;
  }
}

}  // namespace

const Node& Node::operator[](std::string_view key) const {
  static const Node absent;
  const auto found =
      std::find_if(children.begin(), children.end(), [&](const Node& child) { return child.name == key; });
  return is_map() && found != children.end() ? *found : absent;
}

Node Node::scalar(std::string text) { return {.kind = Kind::scalar, .origin = {.text = std::move(text)}}; }

Node Node::list(std::vector<Node> items) { return {.kind = Kind::list, .children = std::move(items)}; }

Node parse_document(const std::string& text, const std::string& file, ErrorList& errors) {
  // Text pasted from a page has no-break spaces, which YAML takes for letters.
  std::vector<std::string> lines = split(replace_all(text, "\u00a0", " "), '\n');
  replace_tabs(lines, file, errors);
  for (int attempt = 0; attempt < 5; ++attempt) {
    try {
      return parse_yaml(join(lines, "\n"), file);
    } catch (const YAML::Exception& error) {
      if (!explain(error, lines, file, errors)) break;
    }
  }
  errors.raise();
  return {};
}

Node parse_document(const std::string& text, const std::string& file) {
  ErrorList errors;
  Node document = parse_document(text, file, errors);
  errors.raise();
  return document;
}

std::string read_case_text(const std::filesystem::path& file) { return read_text(file, largest_file); }

Node parse_setting(const std::string& text, const std::string& source) {
  const std::size_t start = text.find_first_not_of(' ');
  const bool is_yaml =
      start != std::string::npos && std::string_view("[{\"'").find(text[start]) != std::string::npos;
  Node node = is_yaml || text == "null" || text == "~" ? parse_document(text, source) : Node::scalar(text);
  node.origin.file = source;
  forget_lines(node);
  return node;
}

void assign(Node& root, const std::vector<std::string>& path, Node value) {
  Node* node = &root;
  for (const std::string& name : path) {
    if (node->is_scalar() || node->is_list())
      throw InputError(value.origin, fmt::format("'{}' has no key '{}'", node->origin.key, name),
                       fmt::format("set '{}' as a whole", node->origin.key));
    node->kind = Node::Kind::map;
    auto found = std::find_if(node->children.begin(), node->children.end(),
                              [&](const Node& child) { return child.name == name; });
    if (found == node->children.end()) {
      const Origin origin{value.origin.file, value.origin.line, value.origin.column,
                          child_key(node->origin.key, name)};
      found = node->children.insert(found, {.name = name, .origin = origin});
    }
    node = &*found;
  }
  value.name = node->name;
  relocate(value, node->origin.key);
  *node = std::move(value);
}

std::string to_yaml(const Node& node) {
  YAML::Emitter out;
  emit(node, out);
  return std::string(out.c_str()) + "\n";
}

std::string to_flow_text(const Node& node) {
  if (node.is_null()) return "null";
  if (node.is_scalar()) return node.origin.text;
  std::vector<std::string> parts;
  for (const Node& child : node.children)
    parts.push_back((node.is_map() ? child.name + ": " : "") + to_flow_text(child));
  return node.is_map() ? "{" + join(parts) + "}" : "[" + join(parts) + "]";
}

}  // namespace lapwood
