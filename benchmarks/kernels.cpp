// The hot kernels of the tensor backend on one core, beside the limits of that core as measured in the same
// run.
#include <benchmark/benchmark.h>

#include "backends/tensor/form_kernel.hpp"
#include "backends/tensor/mode_transform.hpp"
#include "core/algebra/blas.hpp"
#include "core/mesh/box.hpp"

namespace lapwood::bench {
namespace {

using namespace tensor;

void count(benchmark::State& timer, double operations, double bytes) {
  if (operations > 0) timer.counters["flops"] = {operations, benchmark::Counter::kIsIterationInvariantRate};
  if (bytes > 0) timer.counters["bytes"] = {bytes, benchmark::Counter::kIsIterationInvariantRate};
}

/// Independent multiply-adds that never leave the registers.
template <class Real>
void arithmetic_limit(benchmark::State& timer) {
  constexpr int chains = 12;
  constexpr int rounds = 10000;
  // NOLINTNEXTLINE(modernize-avoid-c-arrays): a template argument would lose its attributes
  typename Simd<Real>::Pack sums[chains] = {};
  Real factor = 0.5;
  for ([[maybe_unused]] auto _ : timer) {
    benchmark::DoNotOptimize(factor);
    benchmark::DoNotOptimize(sums);
    const Real by = factor;
    for (int round = 0; round < rounds; ++round)
      for (auto& sum : sums) sum = sum * by + by;
    benchmark::DoNotOptimize(sums);
  }
  count(timer, 2.0 * chains * rounds * Simd<Real>::lanes, 0);
}

/// y += 2 x on arrays far larger than the caches.
void memory_limit(benchmark::State& timer) {
  Vector x(timer.range(0), 1.0), y(x);
  for ([[maybe_unused]] auto _ : timer) {
    for (std::size_t i = 0; i < x.size(); ++i) y[i] += 2 * x[i];
    benchmark::DoNotOptimize(y.data());
    benchmark::ClobberMemory();
  }
  count(timer, 0, 3.0 * sizeof(double) * static_cast<double>(x.size()));
}

SpacePointer square(Index cells, int degree) {
  return std::make_shared<const Space>(
      std::make_shared<const Mesh>(make_box_mesh({.cells = {cells, cells, 1}})), degree);
}

/// The convection operator in single precision, as in every iteration of a heat solve.
void convection(benchmark::State& timer) {
  const SpacePointer space = square(timer.range(0), static_cast<int>(timer.range(1)));
  const Layout layout({space});
  Form form{layout, layout, space->degree() + 1};
  for (const int axis : {0, 1})
    form.terms.push_back(
        {Role::convection, {}, {0, axis}, {1, KnownField{space, share(Vector(space->size(), axis + 1))}}});
  const FormKernel<float> kernel(form);
  std::vector<float> x(space->size(), 1), y(x);
  for ([[maybe_unused]] auto _ : timer) kernel.apply(x, y);
  // Six sweeps of n sums with n terms, and five operations at each point; two velocities, x, and y both ways.
  const double n = form.points_per_axis;
  const double points = n * n * static_cast<double>(space->mesh().cell_count);
  count(timer, points * (6 * (2 * n - 1) + 5),
        sizeof(float) * (2 * points + 3 * static_cast<double>(x.size())));
}

void transform(benchmark::State& timer) {
  const SpacePointer space = square(timer.range(0), 2);
  const auto line = [&](bool is_stiffness) {
    return LineMatrix({*space, is_stiffness}, {*space, is_stiffness}, 0, 3).dense();
  };
  const AxisModes modes = *find_modes(line(true), line(false), {false, false}, timer.range(1));
  const ModeTransform<float> along_x(modes, 0);
  std::vector<float> x(space->size(), 1), y(x);
  for ([[maybe_unused]] auto _ : timer) along_x.to_modes(shape_of(*space), x.data(), y.data());
  const auto nodes = static_cast<double>(x.size());
  const Index products = modes.segments == 1 ? modes.half_length() : modes.segments + 2 * modes.half_length();
  count(timer, 2 * nodes * static_cast<double>(products), 3 * sizeof(float) * nodes);
}

void vertical_solves(benchmark::State& timer) {
  const SpacePointer space = square(timer.range(0), 2);
  const Index side = space->nodes_along(0);
  const LineMatrix mass({*space, false}, {*space, false}, 1, 3);
  const LineInverse<float> inverse({{&mass, Vector(side, 1.0)}}, {true, true});
  std::vector<float> x(space->size());
  for ([[maybe_unused]] auto _ : timer) inverse.solve({x.data(), side, side});
  // For each node, 1.5 factors in either sweep and one pivot; x is read and written in both.
  count(timer, 7.0 * static_cast<double>(x.size()), 8.0 * sizeof(float) * static_cast<double>(x.size()));
}

BENCHMARK(arithmetic_limit<double>);
BENCHMARK(arithmetic_limit<float>);
BENCHMARK(memory_limit)->Arg(1 << 23);
BENCHMARK(convection)->ArgNames({"cells", "degree"})->Args({64, 2})->Args({512, 2})->Args({24, 6});
BENCHMARK(transform)->ArgNames({"cells", "segments"})->Args({64, 1})->Args({512, 1})->Args({512, 32});
BENCHMARK(vertical_solves)->ArgName("cells")->Arg(64)->Arg(512);

}  // namespace
}  // namespace lapwood::bench

int main(int argc, char** argv) {
  lapwood::use_serial_blas();
  benchmark::Initialize(&argc, argv);
  return benchmark::ReportUnrecognizedArguments(argc, argv) || benchmark::RunSpecifiedBenchmarks() == 0 ? 1
                                                                                                        : 0;
}
