// Long loops report their work here. About fifty times a second this calls back, and the callback may throw to stop
// the solve.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <functional>
#include <utility>

namespace decmin {

class Poll {
 public:
  using Callback = std::function<void(double done)>;

  explicit Poll(Callback callback = [](double) {}) : callback_(std::move(callback)) {}

  double done = -1;  // the finished share of the job, or -1 if that is unknown

  void tick(std::size_t work) {
    work_ += work;
    if (work_ >= kWorkPerClockRead) check();
  }

  void check() {
    work_ = 0;
    auto now = std::chrono::steady_clock::now();
    if (now < next_) return;
    next_ = now + kPeriod;
    callback_(done);
  }

  static constexpr std::chrono::milliseconds kPeriod{20};

 private:
  static constexpr std::size_t kWorkPerClockRead = 1 << 15;

  Callback callback_;
  std::size_t work_ = 0;
  std::chrono::steady_clock::time_point next_ = std::chrono::steady_clock::now() + kPeriod;
};

// Whether `test` holds for each index below `count`. It polls between blocks of them.
template <class Test>
bool all_in_blocks(std::size_t count, Poll& poll, Test test) {
  constexpr std::size_t kBlock = 1 << 16;
  for (std::size_t first = 0; first < count; first += kBlock) {
    std::size_t last = std::min(count, first + kBlock);
    for (std::size_t index = first; index < last; ++index) {
      if (!test(index)) return false;
    }
    poll.tick(last - first);
  }
  return true;
}

template <class Visit>
void in_blocks(std::size_t count, Poll& poll, Visit visit) {
  all_in_blocks(count, poll, [=](std::size_t index) {
    visit(index);
    return true;
  });
}

}  // namespace decmin
