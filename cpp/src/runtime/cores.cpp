#include "runtime/cores.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <fstream>
#include <string>
#include <thread>

#ifdef __linux__
#include <sched.h>
#endif

namespace censorfit::detail {
namespace {

int quota_in(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<int>(std::ceil(std::min(quota / period, 1e6))) : 0;
}

}  // namespace

int quota_cores(const std::string& membership, const std::string& mount) {
  int least = 0;
  const auto climb = [&](const std::string& root, std::string group) {
    while (true) {
      const int quota = quota_in(root + group);
      if (quota > 0 && (least == 0 || quota < least)) least = quota;
      const std::size_t slash = group.rfind('/');
      if (slash == std::string::npos) return;
      group.resize(slash);
    }
  };
  climb(mount, "");
  climb(mount + "/cpu", "");
  std::ifstream lines(membership);
  // A line is "number:controllers:group", with no controllers in version 2.
  for (std::string number, controllers, group; std::getline(lines, number, ':') &&
                                               std::getline(lines, controllers, ':') &&
                                               std::getline(lines, group);) {
    if (controllers.empty()) climb(mount, group);
    if (controllers == "cpu" || controllers.starts_with("cpu,")) climb(mount + "/cpu", group);
  }
  return least;
}

int available_cores() {
  auto cores = static_cast<int>(std::thread::hardware_concurrency());
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
  static const int quota = quota_cores("/proc/self/cgroup", "/sys/fs/cgroup");
  if (quota > 0) cores = std::min(cores, quota);
#endif
  return std::max(1, cores);
}

}  // namespace censorfit::detail
