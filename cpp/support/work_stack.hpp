// Runs tasks that spawn more tasks, on several threads. Only the calling thread polls; the others follow its lead.
#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "support/poll.hpp"

namespace decmin {

template <class Task>
class WorkStack {
 public:
  void push(Task task) {
    std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    ++unfinished_;
    changed_.notify_one();
  }

  // Each thread gets its own function of a task from `make_worker(poll)`. The first exception stops all and is
  // rethrown.
  template <class MakeWorker>
  void run(int threads, Poll& poll, MakeWorker make_worker) {
    std::vector<std::thread> others;
    guard([&] {
      for (int started = 1; started < threads; ++started) {
        others.emplace_back([&] {
          Poll follower([&](double) {
            if (failed_) throw std::exception();
          });
          guard([&] { drain(make_worker(follower), follower); });
        });
      }
      drain(make_worker(poll), poll);
    });
    for (std::thread& other : others) other.join();
    if (error_) std::rethrow_exception(error_);
  }

 private:
  template <class Worker>
  void drain(Worker worker, Poll& poll) {
    std::unique_lock lock(mutex_);
    while (unfinished_ > 0 && !failed_) {
      if (tasks_.empty()) {
        changed_.wait_for(lock, Poll::kPeriod);
        lock.unlock();
        poll.check();
        lock.lock();
        continue;
      }
      Task task = std::move(tasks_.back());
      tasks_.pop_back();
      lock.unlock();
      worker(task);
      lock.lock();
      if (--unfinished_ == 0) changed_.notify_all();
    }
  }

  template <class Action>
  void guard(Action action) {
    try {
      action();
    } catch (...) {
      std::lock_guard lock(mutex_);
      if (!failed_.exchange(true)) error_ = std::current_exception();
      changed_.notify_all();
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Task> tasks_;
  std::size_t unfinished_ = 0;
  std::atomic<bool> failed_{false};
  std::exception_ptr error_;
};

struct Stretch {
  std::size_t first, last;
};

// Cuts the indices below `count` into a stretch for each thread, and calls `work(number, stretch, poll)` on each.
template <class Work>
void in_stretches(std::size_t count, int threads, Poll& poll, Work work) {
  if (threads == 1) return work(0, {0, count}, poll);
  WorkStack<int> numbers;
  for (int number = 0; number < threads; ++number) numbers.push(number);
  numbers.run(threads, poll, [&](Poll& own) {
    return [&](int number) { work(number, {count * number / threads, count * (number + 1) / threads}, own); };
  });
}

}  // namespace decmin
