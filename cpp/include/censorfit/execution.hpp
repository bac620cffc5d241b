#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "censorfit/export.h"

namespace censorfit {

/// How a long call runs. Nothing here changes its result.
struct Execution {
  /// Threads to use; -1 means the cores this process may use.
  int workers = -1;
  /// Called on the calling thread about every 50 ms with the share of the work that is done.
  /// An exception thrown from it stops the call and reaches the caller.
  std::function<void(double)> monitor{};
};

/// The instruction sets this build can use on this CPU, fastest first.
CENSORFIT_API std::vector<std::string_view> instruction_sets();

/// The instruction set in use: the fastest, unless CENSORFIT_SIMD or the call below names another.
CENSORFIT_API std::string_view instruction_set();

/// Chooses the instruction set for everything prepared from now on.
CENSORFIT_API void use_instruction_set(std::string_view name);

/// While one exists, it chooses for the estimators and studies that this thread alone prepares.
class CENSORFIT_API InstructionSetScope {
 public:
  explicit InstructionSetScope(std::string_view name);
  ~InstructionSetScope();
  InstructionSetScope(const InstructionSetScope&) = delete;
  InstructionSetScope& operator=(const InstructionSetScope&) = delete;

 private:
  const void* outer_;
};

}  // namespace censorfit
