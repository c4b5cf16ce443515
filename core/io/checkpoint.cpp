#include "core/io/checkpoint.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <set>

#include "core/io/files.hpp"
#include "core/io/hdf5_file.hpp"

namespace lapwood {
namespace {

constexpr std::string_view signature = "Lapwood checkpoint, format ";

/// On a box the ids count the nodes. Elsewhere they have gaps, and are stored too.
std::string ids_name(const Space& space) { return fmt::format("node_ids.degree_{}", space.degree()); }

std::string user_block_of(const std::filesystem::path& file) {
  std::string block =
      fmt::format("{}{}, then {}\n", signature, checkpoint_format, checksum_of(file, Hdf5File::user_block));
  block.resize(Hdf5File::user_block);
  return block;
}

class CheckpointWriter : public Archive {
 public:
  explicit CheckpointWriter(const std::filesystem::path& file) {
    if (world()->is_root()) file_.emplace(file, Hdf5File::Mode::write);
  }

  int close() { return file_->close(); }

  bool is_restoring() const override { return false; }

  void numbers(const std::string& name, Vector& values) override {
    if (file_) file_->write(name, values);
  }

  void text(const std::string& name, std::string& value) override {
    if (file_) file_->write(name, value);
  }

  void field(const std::string& name, const Layout& layout, Vector& nodal) override {
    Vector whole(file_ ? layout.whole_size() : 0);
    for (Index block = 0, offset = 0; block < layout.blocks();
         offset += layout.space(static_cast<int>(block++))->whole_size()) {
      const Space& space = *layout.space(static_cast<int>(block));
      const View values = layout.block(nodal, static_cast<int>(block));
      const std::vector<Index>& places = places_of(space);
      const Vector gathered = gather_owned(space, [&](Index node) { return values[node]; });
      for (std::size_t i = 0; i < gathered.size(); ++i) whole[offset + places[i]] = gathered[i];
    }
    numbers(name, whole);
  }

 private:
  template <class Value>
  static Vector gather_owned(const Space& space, const Value& value) {
    Vector own;
    own.reserve(space.size());
    auto ghost = space.ownership().ghosts.begin();
    for (Index node = 0; node < space.size(); ++node) {
      if (ghost != space.ownership().ghosts.end() && *ghost == node)
        ++ghost;
      else
        own.push_back(value(node));
    }
    return space.communicator().gather(std::move(own));
  }

  /// Where each gathered node goes.
  const std::vector<Index>& places_of(const Space& space) {
    const auto [entry, is_new] = places_.try_emplace(space.degree());
    if (!is_new) return entry->second;
    const Vector ids = gather_owned(space, [&](Index node) { return static_cast<double>(space.id(node)); });
    if (space.mesh().is_box()) return entry->second = {ids.begin(), ids.end()};
    Vector sorted = ids;
    std::ranges::sort(sorted);
    numbers(ids_name(space), sorted);
    for (const double id : ids)
      entry->second.push_back(std::ranges::lower_bound(sorted, id) - sorted.begin());
    return entry->second;
  }

  std::optional<Hdf5File> file_;
  std::map<int, std::vector<Index>> places_;
};

[[noreturn]] void refuse_checkpoint(const std::filesystem::path& file, const std::string& cause) {
  std::error_code ignored;
  const bool has_previous = std::filesystem::exists(previous_checkpoint(file), ignored);
  throw InputError({file.string()}, "the checkpoint " + cause,
                   has_previous ? fmt::format("remove it; --resume then goes on from {}",
                                              previous_checkpoint(file).filename().string())
                                : "restore it from a copy, or remove it to start that run afresh");
}

class CheckpointReader : public Archive {
 public:
  explicit CheckpointReader(const std::filesystem::path& file)
      : path_(file), file_(file, Hdf5File::Mode::read) {}

  bool is_restoring() const override { return true; }
  bool has(const std::string& name) override { return file_.numbers(name).has_value(); }
  void numbers(const std::string& name, Vector& values) override {
    values = found(name, file_.numbers(name));
  }
  void text(const std::string& name, std::string& value) override { value = found(name, file_.text(name)); }

  void field(const std::string& name, const Layout& layout, Vector& nodal) override {
    const Vector whole = found(name, file_.numbers(name));
    if (std::ssize(whole) != layout.whole_size())
      refuse_checkpoint(path_, fmt::format("has '{}' on another mesh", name));
    nodal.clear();
    for (Index block = 0, offset = 0; block < layout.blocks();
         offset += layout.space(static_cast<int>(block++))->whole_size()) {
      const Space& space = *layout.space(static_cast<int>(block));
      const Vector ids =
          space.mesh().is_box() ? Vector() : found(ids_name(space), file_.numbers(ids_name(space)));
      for (Index node = 0; node < space.size(); ++node) {
        const Index place =
            space.mesh().is_box()
                ? space.id(node)
                : std::ranges::lower_bound(ids, static_cast<double>(space.id(node))) - ids.begin();
        nodal.push_back(whole[offset + std::min(place, space.whole_size() - 1)]);
      }
    }
  }

 private:
  template <class Value>
  Value found(const std::string& name, std::optional<Value> value) const {
    if (!value) refuse_checkpoint(path_, fmt::format("lacks '{}'", name));
    return std::move(*value);
  }

  std::filesystem::path path_;
  Hdf5File file_;
};

void require_sound(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream)
    throw InputError({file.string()}, "cannot read the checkpoint", "check the path and its permissions");
  std::string block(Hdf5File::user_block, '\0');
  stream.read(block.data(), std::ssize(block));
  if (!block.starts_with(signature)) refuse_checkpoint(file, "is damaged, or is none of Lapwood's");
  const int format = std::atoi(&block[signature.size()]);
  if (format > checkpoint_format)
    throw InputError({file.string()},
                     fmt::format("the checkpoint has format {}, and this version reads up to {}", format,
                                 checkpoint_format),
                     "use the version of Lapwood that wrote it");
  if (block != user_block_of(file))
    refuse_checkpoint(file, "is damaged: it was truncated or altered, for its length or checksum is wrong");
}

}  // namespace

std::filesystem::path previous_checkpoint(std::filesystem::path file) {
  return file.replace_extension(".previous.h5");
}

void write_checkpoint(const std::filesystem::path& file, const Serializer& serialize) {
  const std::filesystem::path draft = draft_of(file);
  CheckpointWriter writer(draft);
  serialize(writer);
  world()->on_root([&] {
    int error = writer.close();
    if (error == 0) {
      std::fstream stream(draft, std::ios::in | std::ios::out | std::ios::binary);
      stream << user_block_of(draft) << std::flush;
      error = stream ? 0 : errno;
    }
    std::error_code absent;
    // Otherwise a power cut may leave the new name on a file that is still empty.
    if (error == 0) error = flush_to_disk(draft);
    if (error == 0) std::filesystem::rename(file, previous_checkpoint(file), absent);
    publish_draft(file, error);
    // The name lives in the folder. If that is lost, the checkpoint before it still stands.
    flush_to_disk(std::filesystem::absolute(file).parent_path());
  });
}

void read_checkpoint(const std::filesystem::path& file, const Serializer& serialize) {
  require_sound(file);
  CheckpointReader reader(file);
  try {
    serialize(reader);
  } catch (const std::out_of_range&) {
    refuse_checkpoint(file, "does not hold what it should");
  }
}

}  // namespace lapwood
