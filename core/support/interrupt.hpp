#pragma once

#include <atomic>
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

/// While it lives, this thread also takes the flag for a request. So one of several solves can be stopped.
class InterruptSource {
 public:
  explicit InterruptSource(const std::atomic<bool>* flag);
  InterruptSource(const InterruptSource&) = delete;
  InterruptSource& operator=(const InterruptSource&) = delete;
  ~InterruptSource();

 private:
  const std::atomic<bool>* earlier_;
};

/// While it lives, check_interrupt() lets this thread go on, so that a step can be finished and saved.
class InterruptDelay {
 public:
  InterruptDelay();
  InterruptDelay(const InterruptDelay&) = delete;
  InterruptDelay& operator=(const InterruptDelay&) = delete;
  ~InterruptDelay();
};

}  // namespace lapwood
