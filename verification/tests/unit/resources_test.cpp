#include "core/support/resources.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <map>

#include "core/io/files.hpp"

namespace lapwood::test {
namespace {

CgroupLimits limits_among(const std::map<std::string, std::string>& files) {
  const std::filesystem::path root = testing::TempDir() + "lapwood-cgroups-" + std::to_string(getpid());
  for (const auto& [name, contents] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    write_file(root / name, contents + "\n");
  }
  const CgroupLimits limits = cgroup_limits(root);
  std::filesystem::remove_all(root);
  return limits;
}

TEST(Cgroups, TheTightestLimitAboveTheProcessHolds) {
  const CgroupLimits limits = limits_among({{"proc/self/cgroup", "0::/job/step/task"},
                                            {"sys/fs/cgroup/job/memory.max", "2000000"},
                                            {"sys/fs/cgroup/job/cpu.max", "max 100000"},
                                            {"sys/fs/cgroup/job/step/memory.max", "3000000"},
                                            {"sys/fs/cgroup/job/step/cpu.max", "150000 100000"},
                                            {"sys/fs/cgroup/job/step/task/memory.max", "max"},
                                            {"sys/fs/cgroup/other/memory.max", "1"}});
  EXPECT_EQ(limits.memory, 2e6);
  EXPECT_EQ(limits.cores, 1.5);
}

TEST(Cgroups, AContainerOfVersionOneSeesItsOwnGroupAtTheTop) {
  const CgroupLimits limits =
      limits_among({{"proc/self/cgroup", "4:memory:/docker/1\n2:cpu,cpuacct:/docker/1\n0::/"},
                    {"sys/fs/cgroup/memory/memory.limit_in_bytes", "5000000"},
                    {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "300000"},
                    {"sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000"}});
  EXPECT_EQ(limits.memory, 5e6);
  EXPECT_EQ(limits.cores, 3);
}

TEST(Cgroups, MinusOneIsNoLimit) {
  const CgroupLimits limits = limits_among({{"proc/self/cgroup", "1:cpu:/"},
                                            {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "-1"},
                                            {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"}});
  EXPECT_TRUE(std::isinf(limits.cores) && std::isinf(limits.memory));
}

}  // namespace
}  // namespace lapwood::test
