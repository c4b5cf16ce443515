#include <cmath>
#include <set>

#include "dense_lu.hpp"
#include "support.hpp"

namespace lapwood::api {
namespace {

/// Returns a multiple of the right answer.
class ScaledLu : public DenseLu {
 public:
  explicit ScaledLu(double factor) : factor_(factor) {}

  void solve(std::span<const double> b, std::span<double> x) override {
    DenseLu::solve(b, x);
    for (double& entry : x) entry *= factor_;
  }

 private:
  double factor_;
};

SolverFactory scaled_by(double factor) {
  return [factor](const std::string&) { return std::make_unique<ScaledLu>(factor); };
}

Case cavity_on(const std::string& name, SolverFactory factory) {
  add_backend(name, std::move(factory));
  return cavity().set("backend", name);
}

TEST(AddedBackend, AgreesWithABuiltInOneOnClosedAndOpenDomains) {
  static std::set<std::string> systems;
  Case added = cavity_on("Exact", [](const std::string& system) {
    systems.insert(system);
    return std::make_unique<DenseLu>();
  });
  EXPECT_NEAR(nusselt(added), nusselt(cavity()), 1e-8);
  added.set("boundaries.top.pressure", 0).set("initial.temperature", "1 - x");
  EXPECT_NEAR(nusselt(added), nusselt(Case(added).set("backend", "eigen")), 1e-8);
  EXPECT_THAT(systems, testing::IsSupersetOf({"Darcy", "heat", "projection"}));
  EXPECT_THAT(backend_names(), testing::IsSupersetOf({"eigen", "exact"}));
}

TEST(AddedBackend, IsJudgedByTheTrueResidual) {
  EXPECT_NEAR(nusselt(cavity_on("rough", scaled_by(0.9))), nusselt(cavity()), 1e-7);
  EXPECT_THAT([] { cavity_on("idle", scaled_by(0)).run(); }, throws<SolveError>("true residual"));
  EXPECT_THAT([] { cavity_on("broken", scaled_by(NAN)).run(); }, throws<SolveError>("not finite"));
}

TEST(AddedBackend, FailsTheRunByTheSystemsName) {
  const auto only_darcy = [](const std::string& system) {
    if (system == "heat") throw std::runtime_error("not supported");
    return std::make_unique<DenseLu>();
  };
  EXPECT_THAT([&] { cavity_on("half", only_darcy).run(); },
              throws<SolveError>("heat solve failed: not supported"));
  EXPECT_THAT([] { cavity_on("absent", [](const std::string&) { return nullptr; }).run(); },
              throws<SolveError>("made no solver"));
}

TEST(AddedBackend, NeedsAFreeNameAndAFactory) {
  add_backend("mine", scaled_by(1));
  for (const char* name : {"mine", "MINE", "tensor", "petsc", "auto"})
    EXPECT_THAT([&] { add_backend(name, scaled_by(1)); }, throws<InputError>("is taken"));
  for (const char* name : {"", "two words", "null"})
    EXPECT_THAT([&] { add_backend(name, scaled_by(1)); }, throws<InputError>("cannot name"));
  EXPECT_THAT([] { add_backend("empty", {}); }, throws<InputError>("no factory"));
}

}  // namespace
}  // namespace lapwood::api
