#include "core/io/hdf5_file.hpp"

#include <hdf5.h>

#include <cerrno>
#include <mutex>
#include <utility>

namespace lapwood {
namespace {

/// Not every build of HDF5 is thread-safe.
std::unique_lock<std::mutex> lock_hdf5() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  // Its clean-up at exit crashes on a file that a full disk kept from closing.
  H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  return lock;
}

struct Hdf5Handle {
  hid_t id;

  ~Hdf5Handle() {
    if (id >= 0) H5Idec_ref(id);
  }
};

/// Empty unless the dataset is a flat list that the file does hold.
std::optional<Index> count_of(hid_t set) {
  const Hdf5Handle space{H5Dget_space(set)};
  const hssize_t count = H5Sget_simple_extent_npoints(space.id);
  if (count < 0 || static_cast<hsize_t>(count) > H5Dget_storage_size(set) ||
      H5Sget_simple_extent_ndims(space.id) != 1)
    return std::nullopt;
  return count;
}

}  // namespace

std::int64_t Hdf5File::check(std::int64_t status) {
  if (status < 0 && error_ == 0) error_ = errno != 0 ? errno : EIO;
  return status;
}

Hdf5File::Hdf5File(const std::filesystem::path& file, Mode mode) {
  const auto lock = lock_hdf5();
  const Hdf5Handle access{H5Pcreate(H5P_FILE_ACCESS)}, creation{H5Pcreate(H5P_FILE_CREATE)};
  // Parallel file systems often lack locks, and the output folder has its own.
  H5Pset_file_locking(access.id, false, true);
  H5Pset_userblock(creation.id, user_block);
  file_ = check(mode == Mode::read ? H5Fopen(file.c_str(), H5F_ACC_RDONLY, access.id)
                                   : H5Fcreate(file.c_str(), H5F_ACC_TRUNC, creation.id, access.id));
}

int Hdf5File::close() {
  const auto lock = lock_hdf5();
  if (file_ >= 0) check(H5Fclose(std::exchange(file_, -1)));
  return error_;
}

void Hdf5File::write(const std::string& name, std::int64_t type, const void* data, std::size_t count) {
  if (error_ != 0) return;
  const hsize_t size = count;
  const Hdf5Handle space{H5Screate_simple(1, &size, nullptr)};
  const hid_t set =
      check(H5Dcreate2(file_, name.c_str(), type, space.id, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  if (set < 0) return;
  if (count > 0) check(H5Dwrite(set, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data));
  check(H5Dclose(set));
}

void Hdf5File::write(const std::string& name, View numbers) {
  const auto lock = lock_hdf5();
  write(name, H5T_NATIVE_DOUBLE, numbers.data(), numbers.size());
}

void Hdf5File::write(const std::string& name, const std::string& text) {
  const auto lock = lock_hdf5();
  write(name, H5T_NATIVE_UCHAR, text.data(), text.size());
}

std::int64_t Hdf5File::reserve(const std::string& name, Index count) {
  const auto lock = lock_hdf5();
  if (error_ != 0) return -1;
  const auto size = static_cast<hsize_t>(count);
  const Hdf5Handle space{H5Screate_simple(1, &size, nullptr)}, creation{H5Pcreate(H5P_DATASET_CREATE)};
  H5Pset_alloc_time(creation.id, H5D_ALLOC_TIME_EARLY);
  H5Pset_fill_time(creation.id, H5D_FILL_TIME_NEVER);
  const Hdf5Handle set{check(
      H5Dcreate2(file_, name.c_str(), H5T_NATIVE_DOUBLE, space.id, H5P_DEFAULT, creation.id, H5P_DEFAULT))};
  return set.id < 0 || count == 0 ? -1 : check(static_cast<std::int64_t>(H5Dget_offset(set.id)));
}

std::optional<Index> Hdf5File::count(const std::string& name) const {
  const auto lock = lock_hdf5();
  return count_of(Hdf5Handle{H5Dopen2(file_, name.c_str(), H5P_DEFAULT)}.id);
}

template <class List>
std::optional<List> Hdf5File::read(const std::string& name, std::int64_t type, Index first,
                                   std::optional<Index> most) const {
  const Hdf5Handle set{H5Dopen2(file_, name.c_str(), H5P_DEFAULT)};
  const std::optional<Index> count = count_of(set.id);
  if (!count || first > *count) return std::nullopt;
  List list(std::min(*count - first, most.value_or(*count)), 0);
  if (list.empty()) return list;
  const auto start = static_cast<hsize_t>(first), size = static_cast<hsize_t>(list.size());
  const Hdf5Handle stored{H5Dget_space(set.id)}, wanted{H5Screate_simple(1, &size, nullptr)};
  const bool is_read = H5Sselect_hyperslab(stored.id, H5S_SELECT_SET, &start, nullptr, &size, nullptr) >= 0 &&
                       H5Dread(set.id, type, wanted.id, stored.id, H5P_DEFAULT, list.data()) >= 0;
  return is_read ? std::optional(std::move(list)) : std::nullopt;
}

std::optional<Vector> Hdf5File::numbers(const std::string& name, Index first,
                                        std::optional<Index> most) const {
  const auto lock = lock_hdf5();
  return read<Vector>(name, H5T_NATIVE_DOUBLE, first, most);
}

std::optional<std::string> Hdf5File::text(const std::string& name) const {
  const auto lock = lock_hdf5();
  return read<std::string>(name, H5T_NATIVE_UCHAR);
}

}  // namespace lapwood
