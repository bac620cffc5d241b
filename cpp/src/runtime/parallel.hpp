// Threads and interruption. Threads live only for one call, so a forked child has none to miss.
#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "censorfit/execution.hpp"

namespace censorfit::detail {

struct Job;

/// While one exists, `checkpoint` and `parallel_for` on this thread obey its Execution. One that
/// is made inside another changes nothing.
class Supervisor {
 public:
  explicit Supervisor(const Execution& execution);
  ~Supervisor();
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;

 private:
  std::unique_ptr<Job> job_;
};

/// Reports about `nanoseconds` of work. Throws if the call is to stop.
void checkpoint(double nanoseconds);

/// Says what share of the whole call's progress the next `parallel_for` stands for.
void plan_progress(double from, double to);

using Task = std::function<void(std::size_t)>;

/// Runs tasks 0 to count - 1 in any order. Each thread calls `make_task` once, and keeps its
/// scratch memory in the result. A small job, or one inside another, stays on this thread.
void parallel_for(std::size_t count, double nanoseconds_each,
                  const std::function<Task()>& make_task);

/// `parallel_for` for tasks that need no scratch memory.
inline void parallel_each(std::size_t count, double nanoseconds_each, const Task& task) {
  parallel_for(count, nanoseconds_each, [&] { return task; });
}

constexpr std::size_t divide_up(std::size_t count, std::size_t size) {
  return (count + size - 1) / size;
}

/// How many small jobs to make one task, so that handing it out costs next to nothing.
constexpr std::size_t tasks_per_block(double nanoseconds_each) {
  return 1 + static_cast<std::size_t>(5e4 / nanoseconds_each);
}

}  // namespace censorfit::detail
