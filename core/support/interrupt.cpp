#include "core/support/interrupt.hpp"

#include <utility>

#include "core/support/communicator.hpp"

namespace lapwood {
namespace {

std::atomic<bool> interrupt_requested{false};
thread_local int interrupt_delays = 0;
thread_local const std::atomic<bool>* interrupt_source = nullptr;

}  // namespace

void request_interrupt() noexcept { interrupt_requested = true; }

bool is_interrupt_requested() {
  return world()->any(interrupt_requested || (interrupt_source != nullptr && *interrupt_source));
}

void check_interrupt() {
  if (interrupt_delays == 0 && is_interrupt_requested()) throw Interrupted();
}

InterruptSource::InterruptSource(const std::atomic<bool>* flag)
    : earlier_(std::exchange(interrupt_source, flag)) {}
InterruptSource::~InterruptSource() { interrupt_source = earlier_; }

InterruptDelay::InterruptDelay() { ++interrupt_delays; }
InterruptDelay::~InterruptDelay() { --interrupt_delays; }

}  // namespace lapwood
