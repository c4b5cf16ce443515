#include "core/support/interrupt.hpp"

#include <atomic>

#include "core/support/communicator.hpp"

namespace lapwood {
namespace {

std::atomic<bool> interrupt_requested{false};
thread_local int interrupt_delays = 0;

}  // namespace

void request_interrupt() noexcept { interrupt_requested = true; }
bool is_interrupt_requested() { return world()->any(interrupt_requested); }

void check_interrupt() {
  if (interrupt_delays == 0 && is_interrupt_requested()) throw Interrupted();
}

InterruptDelay::InterruptDelay() { ++interrupt_delays; }
InterruptDelay::~InterruptDelay() { --interrupt_delays; }

}  // namespace lapwood
