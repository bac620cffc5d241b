#include "runtime/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <exception>
#include <functional>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "runtime/cores.hpp"
#include "runtime/require.hpp"

namespace censorfit::detail {

namespace {
using Clock = std::chrono::steady_clock;
constexpr auto poll_interval = std::chrono::milliseconds(50);
constexpr int max_workers = 1024;
/// Starting a thread costs some tens of microseconds, so each must have more than that to do.
constexpr double least_nanoseconds_per_thread = 2e5;
}  // namespace

struct Job {
  Execution execution;
  std::atomic<bool> stopping{false};
  std::atomic<double> share_done{0};
  double progress_from = 0;
  double progress_to = 0;
  Clock::time_point next_poll = Clock::now() + poll_interval;

  void poll() {
    if (!execution.monitor || Clock::now() < next_poll) return;
    execution.monitor(progress_from + (progress_to - progress_from) * share_done.load());
    next_poll = Clock::now() + poll_interval;
  }
};

namespace {

struct Stopped : std::exception {};

struct ThreadState {
  Job* job = nullptr;
  bool owns_job = false;
  bool inside_loop = false;
  double unreported = 0;
};

thread_local ThreadState this_thread;

/// One parallel loop: its queue of tasks, its helper threads and its first exception.
class Team {
 public:
  Team(Job& job, std::size_t count, const std::function<Task()>& make_task)
      : job_(job), count_(count), make_task_(make_task) {}

  void run(std::size_t helpers) {
    std::vector<std::thread> threads;
    threads.reserve(helpers);
    try {
      while (threads.size() < helpers) threads.emplace_back([this] { help(); });
    } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch)
      // The threads that did start, or this one alone, give the same result.
    }
    guarded([this] { work(); });
    guarded([&] { await(threads.size()); });
    for (std::thread& thread : threads) thread.join();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  void work() {
    const Task task = make_task_();
    for (std::size_t i = next_++; i < count_ && !job_.stopping; i = next_++) {
      task(i);
      job_.share_done.store(static_cast<double>(i + 1) / static_cast<double>(count_),
                            std::memory_order_relaxed);
    }
  }

  void help() {
    this_thread = {.job = &job_, .inside_loop = true};
    guarded([this] { work(); });
    const std::scoped_lock lock(mutex_);
    ++finished_;
    changed_.notify_one();
  }

  void await(std::size_t helpers) {
    std::unique_lock lock(mutex_);
    while (!changed_.wait_for(lock, poll_interval, [&] { return finished_ == helpers; })) {
      lock.unlock();
      if (!job_.stopping) job_.poll();
      lock.lock();
    }
  }

  template <class Action>
  void guarded(Action action) {
    try {
      action();
    } catch (...) {
      const std::scoped_lock lock(mutex_);
      if (!error_) error_ = std::current_exception();
      job_.stopping = true;
    }
  }

  Job& job_;
  std::size_t count_;
  const std::function<Task()>& make_task_;
  std::atomic<std::size_t> next_{0};
  std::mutex mutex_;
  std::condition_variable changed_;
  std::size_t finished_ = 0;
  std::exception_ptr error_;
};

std::size_t thread_count(const Job& job, std::size_t count, double nanoseconds_each) {
  const double tasks = static_cast<double>(count);
  const double useful = std::min(tasks, tasks * nanoseconds_each / least_nanoseconds_per_thread);
  if (useful < 2) return 1;
  const int allowed = job.execution.workers < 0 ? available_cores() : job.execution.workers;
  return static_cast<std::size_t>(std::min<double>(useful, allowed));
}

}  // namespace

Supervisor::Supervisor(const Execution& execution) {
  const int workers = execution.workers;
  if (workers != -1 && (workers < 1 || workers > max_workers)) {
    reject("workers must be -1 or from 1 to ", max_workers, ", got ", workers);
  }
  if (this_thread.job != nullptr) return;
  job_ = std::make_unique<Job>();
  job_->execution = execution;
  this_thread = {.job = job_.get(), .owns_job = true};
}

Supervisor::~Supervisor() {
  if (job_) this_thread = {};
}

void checkpoint(double nanoseconds) {
  ThreadState& state = this_thread;
  state.unreported += nanoseconds;
  if (state.unreported < 2e5 || state.job == nullptr) return;
  state.unreported = 0;
  if (state.job->stopping) throw Stopped();
  if (state.owns_job) state.job->poll();
}

void plan_progress(double from, double to) {
  if (!this_thread.owns_job || this_thread.inside_loop) return;
  this_thread.job->progress_from = from;
  this_thread.job->progress_to = to;
  this_thread.job->share_done = 0;
}

void parallel_for(std::size_t count, double nanoseconds_each,
                  const std::function<Task()>& make_task) {
  if (count == 0) return;
  const auto make_checked = [&]() -> Task {
    return [task = make_task(), nanoseconds_each](std::size_t i) {
      task(i);
      checkpoint(nanoseconds_each);
    };
  };
  if (this_thread.inside_loop || this_thread.job == nullptr) {
    const Task task = make_checked();
    for (std::size_t i = 0; i != count; ++i) task(i);
    return;
  }
  struct LoopScope {
    LoopScope() { this_thread.inside_loop = true; }
    ~LoopScope() { this_thread.inside_loop = false; }
  } const scope;
  Job& job = *this_thread.job;
  Team(job, count, make_checked).run(thread_count(job, count, nanoseconds_each) - 1);
}

}  // namespace censorfit::detail
