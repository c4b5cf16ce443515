#include "core/support/communicator.hpp"

#include "core/support/error.hpp"

namespace lapwood {
namespace {

CommunicatorPointer& world_storage() {
  static CommunicatorPointer ranks = std::make_shared<const Communicator>();
  return ranks;
}

}  // namespace

double Communicator::sum(double value) const {
  sum_each({&value, 1});
  return value;
}

double Communicator::max(double value) const {
  max_each({&value, 1});
  return value;
}

Vector Communicator::gather(Vector own) const {
  Mail outgoing;
  outgoing[0] = std::move(own);
  Vector all;
  for (const auto& [sender, part] : deliver(std::move(outgoing)))
    all.insert(all.end(), part.begin(), part.end());
  return all;
}

void Communicator::together(const std::function<void()>& work) const {
  if (ranks() == 1) return work();
  // The kind of error, then the letters of its message.
  Vector report;
  const auto remember = [&](bool is_bad_input, std::string_view message) {
    report = {is_bad_input ? 1.0 : 0.0};
    report.insert(report.end(), message.begin(), message.end());
  };
  try {
    work();
  } catch (const InputError& error) {
    remember(true, error.what());
  } catch (const SolveError& error) {
    remember(false, error.what());
  }
  const double first = min(report.empty() ? ranks() : rank());
  if (first == ranks()) return;
  Mail outgoing;
  for (int other = 0; other < ranks() && first == rank(); ++other) outgoing[other] = report;
  report = deliver(outgoing).begin()->second;
  const std::string message(report.begin() + 1, report.end());
  if (report[0] != 0) throw InputError(message);
  throw SolveError(message);
}

void Communicator::on_root(const std::function<void()>& work) const {
  together([&] {
    if (is_root()) work();
  });
}

const CommunicatorPointer& world() { return world_storage(); }
void join_world(CommunicatorPointer ranks) { world_storage() = std::move(ranks); }

}  // namespace lapwood
