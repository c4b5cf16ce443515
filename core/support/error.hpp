#pragma once

#include <stdexcept>
#include <string>

namespace lapwood {

/// Where a piece of input came from. Line and column count from 1; 0 means unknown.
struct Origin {
  std::string file{};
  int line = 0;
  int column = 0;
  std::string key{};

  /// What the user wrote there, if it is a single value.
  std::string text{};
};

/// Input that is refused before anything is solved.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
  InputError(const Origin& origin, const std::string& cause, const std::string& remedy);
};

/// A solve that did not reach its tolerance, or a resource that ran out.
class SolveError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The user asked the program to stop.
class Interrupted : public std::runtime_error {
 public:
  Interrupted() : std::runtime_error("interrupted") {}
};

/// Safe to call from a signal handler.
void request_interrupt() noexcept;

/// Throws Interrupted once an interrupt was requested. Long loops call it between iterations.
void check_interrupt();

}  // namespace lapwood
