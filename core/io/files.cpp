#include "core/io/files.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <optional>

#include "core/support/error.hpp"
#include "core/support/text.hpp"

namespace lapwood {
namespace {

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  text.resize(text.size() - out_left);
  return in_left == 0 ? std::optional(text) : std::nullopt;
}

std::optional<std::string> decode(const std::string& bytes) {
  const auto byte = [&](std::size_t at) {
    return at < bytes.size() ? static_cast<unsigned char>(bytes[at]) : 1;
  };
  if ((byte(0) == 0xff && byte(1) == 0xfe) || (byte(0) != 0 && byte(1) == 0))
    return to_utf8(bytes, "UTF-16LE");
  if ((byte(0) == 0xfe && byte(1) == 0xff) || byte(0) == 0) return to_utf8(bytes, "UTF-16BE");
  if (auto text = to_utf8(bytes, "UTF-8")) return text;
  // Line by line, because one pasted comment must not garble the names in an otherwise good file.
  std::vector<std::string> lines = split(bytes, '\n');
  for (std::string& line : lines) {
    auto text = to_utf8(line, "UTF-8");
    if (!text) text = to_utf8(line, "CP1252");
    if (!text) return std::nullopt;
    line = *text;
  }
  return join(lines, "\n");
}

}  // namespace

std::string read_text(const std::filesystem::path& file, std::size_t largest) {
  const Origin origin{file.string()};
  std::error_code ignored;
  if (std::filesystem::is_directory(file, ignored))
    throw InputError(origin, "this is a folder", "name a file");
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw InputError(origin, fmt::format("cannot read it: {}", std::strerror(errno)), "check the path");
  std::string bytes(largest + 1, '\0');
  stream.read(bytes.data(), std::ssize(bytes));
  bytes.resize(stream.gcount());
  if (bytes.size() > largest)
    throw InputError(origin, fmt::format("it is larger than the limit of {} kB", largest / 1000),
                     "check that it is the right file");
  const auto text = decode(bytes);
  if (!text || text->find('\0') != std::string::npos)
    throw InputError(origin, "this is not a text file", "save it as UTF-8");
  const std::string unmarked = text->substr(text->starts_with("\xef\xbb\xbf") ? 3 : 0);
  return replace_all(replace_all(unmarked, "\r\n", "\n"), "\r", "\n");
}

void write_file(const std::filesystem::path& file, const std::function<void(std::ostream&)>& write) {
  const std::filesystem::path draft = file.string() + ".part";
  std::ofstream stream(draft, std::ios::binary);
  if (stream) write(stream);
  stream.close();
  std::error_code error(stream ? 0 : errno, std::generic_category());
  if (stream) std::filesystem::rename(draft, file, error);
  if (stream && !error) return;
  const std::string cause = error.message();
  std::filesystem::remove(draft, error);
  throw SolveError(fmt::format("cannot write {}: {}\n  remedy: free some space, or choose another --output",
                               file.string(), cause));
}

void write_file(const std::filesystem::path& file, const std::string& contents) {
  write_file(file, [&](std::ostream& out) { out << contents; });
}

std::string safe_file_name(const std::string& name) {
  constexpr std::size_t longest = 80;
  std::string safe = name.substr(0, longest);
  const auto is_unsafe = [](char c) {
    return !((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '-');
  };
  std::replace_if(safe.begin(), safe.end(), is_unsafe, '_');
  return safe.empty() || safe[0] == '-' ? "_" + safe : safe;
}

}  // namespace lapwood
