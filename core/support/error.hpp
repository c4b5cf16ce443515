#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

namespace lapwood {

/// The solver's units of length and time in those of the case, so that messages can speak as the user does.
struct CaseUnits {
  double length = 1;
  double time = 1;
  bool is_si = false;
};

/// Where a piece of input came from. Line and column count from 1; 0 means unknown.
struct Origin {
  std::string file{};
  int line = 0;
  int column = 0;
  std::string key{};

  /// What the user wrote there, if it is a single value.
  std::string text{};
  CaseUnits units{};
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

/// Collects errors in the input, so that the user sees all of them at once.
class ErrorList {
 public:
  void add(const InputError& error);

  /// Runs work that may throw InputError, and says whether it did not.
  bool attempt(const std::function<void()>& work);

  bool empty() const { return messages_.empty(); }

  /// Throws one InputError that lists those so far, if there are any.
  void raise() const;

 private:
  std::vector<std::string> messages_;
};

}  // namespace lapwood
