#include "verification/study/agreement.hpp"

#include <fmt/format.h>

#include <set>

#include "core/case/identity.hpp"
#include "core/case/input_files.hpp"
#include "core/support/communicator.hpp"
#include "core/support/text.hpp"

namespace lapwood {

void require_same_on_all_ranks(const std::string& subject, const std::string& lines) {
  const std::string of_first = world()->first_text(lines);
  world()->together([&] {
    if (lines != of_first)
      throw InputError({},
                       fmt::format("rank {} was given another {} than rank 0: {}", world()->rank(), subject,
                                   describe_difference(lines, of_first, "rank 0")),
                       "give all ranks the same command and the same files; or add --serial if each process "
                       "has a case and an --output of its own");
  });
}

void require_same_on_all_ranks(const Study& study) {
  if (world()->ranks() == 1) return;
  std::set<std::string> lines;
  for (const auto& [settings, plan] : study.runs) {
    for (const std::string& line : split(plan.identity, '\n')) lines.insert(line);
    for (const Scalar& scalar : plan.problem.scalars)
      if (const auto& stored = scalar.start.stored)
        lines.insert("initial.from = " + fingerprint_of(stored->file));
  }
  // An identity leaves out what a resumed run may change, and the order of the keys.
  for (const Node& part : study.document.children) lines.insert(part.name + ": " + to_flow_text(part));
  require_same_on_all_ranks("case", join({lines.begin(), lines.end()}, "\n"));
}

}  // namespace lapwood
