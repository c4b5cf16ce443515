#include "tools/extension/waiting.hpp"

#include <future>
#include <mutex>

#include "core/io/table_formats.hpp"

namespace lapwood::python {

void wait_for(const pybind11::object& listener, const Work& work) {
  // Nobody notices so short a delay, and the GIL is seldom asked for.
  constexpr std::chrono::milliseconds patience{50};
  std::mutex mutex;
  std::vector<std::string> unheard;
  ProgressSink progress;
  if (!listener.is_none())
    progress = [&](const std::string& line) {
      const std::lock_guard lock(mutex);
      unheard.push_back(line);
    };
  const auto take_lines = [&] {
    const std::lock_guard lock(mutex);
    return std::exchange(unheard, {});
  };
  std::atomic<bool> interrupt{false};
  std::future<void> done = std::async(std::launch::async, [&] { work(progress, interrupt); });
  try {
    for (bool has_ended = false; !has_ended;) {
      {
        const pybind11::gil_scoped_release released;
        has_ended = done.wait_for(patience) == std::future_status::ready;
      }
      if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
      for (const std::string& line : take_lines()) listener(printable(line));
    }
  } catch (const pybind11::error_already_set&) {
    interrupt = true;
    const pybind11::gil_scoped_release released;
    done.wait();
    throw;
  }
  done.get();
}

}  // namespace lapwood::python
