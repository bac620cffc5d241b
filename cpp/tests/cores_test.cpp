#include "runtime/cores.hpp"

#include <filesystem>
#include <fstream>
#include <random>
#include <string>

#include "support.hpp"

namespace censorfit::testing {

TEST_CASE("the tightest quota of all enclosing control groups counts") {
  const auto root = std::filesystem::temp_directory_path() /
                    ("censorfit-" + std::to_string(std::random_device()()));
  const auto write = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  const auto cores = [&] {
    return detail::quota_cores((root / "membership").string(), root.string());
  };
  write("membership", "0::/user.slice/job.scope\n");
  write("user.slice/job.scope/cpu.max", "max 100000\n");
  CHECK(cores() == 0);
  write("user.slice/cpu.max", "250000 100000\n");
  CHECK(cores() == 3);
  write("user.slice/job.scope/cpu.max", "50000 100000\n");
  CHECK(cores() == 1);
  write("membership", "4:cpu,cpuacct:/batch\n");
  write("cpu/batch/cpu.cfs_quota_us", "200000\n");
  write("cpu/batch/cpu.cfs_period_us", "100000\n");
  CHECK(cores() == 2);
  std::filesystem::remove_all(root);
}

}  // namespace censorfit::testing
