#pragma once

#include <stdexcept>

namespace lapwood {

/// The user asked the program to stop.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// Safe to call from a signal handler.
void request_interrupt() noexcept;

/// Whether any rank has had the request. All ranks must ask together.
bool is_interrupt_requested();

/// Throws Interrupted once it is requested. Long loops call it between iterations.
void check_interrupt();

/// While it lives, check_interrupt() lets this thread go on, so that a step can be finished and saved.
class InterruptDelay {
 public:
  InterruptDelay();
  InterruptDelay(const InterruptDelay&) = delete;
  InterruptDelay& operator=(const InterruptDelay&) = delete;
  ~InterruptDelay();
};

}  // namespace lapwood
