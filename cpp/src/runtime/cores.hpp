#pragma once

#include <string>

namespace censorfit::detail {

/// The cores this process may use.
int available_cores();

/// The tightest CPU quota, in cores, of the control groups in the file `membership` and of all
/// their ancestors under `mount`. 0 if there is none.
int quota_cores(const std::string& membership, const std::string& mount);

}  // namespace censorfit::detail
