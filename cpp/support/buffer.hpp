// A vector for large arrays. It leaves plain numbers uninitialized and asks for huge pages, because on a fresh array
// zeroing and page faults cost more than the first pass of an algorithm.
#pragma once

#include <cstdlib>
#include <new>
#include <utility>
#include <vector>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace decmin {

template <class Value>
struct LargeAllocator {
  using value_type = Value;

  LargeAllocator() = default;
  template <class Other>
  LargeAllocator(const LargeAllocator<Other>&) {}

  Value* allocate(std::size_t count) {
    constexpr std::size_t kHugePage = 2 << 20;
    std::size_t bytes = count * sizeof(Value);
    bool huge = bytes >= kHugePage;
    if (huge) bytes = (bytes + kHugePage - 1) / kHugePage * kHugePage;
    void* memory = huge ? std::aligned_alloc(kHugePage, bytes) : std::malloc(bytes ? bytes : 1);
    if (!memory) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
    if (huge) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
    return static_cast<Value*>(memory);
  }
  void deallocate(Value* memory, std::size_t) { std::free(memory); }

  template <class... Arguments>
  void construct(Value* place, Arguments&&... arguments) {
    if constexpr (sizeof...(Arguments) == 0) {
      new (place) Value;
    } else {
      new (place) Value(std::forward<Arguments>(arguments)...);
    }
  }

  friend bool operator==(const LargeAllocator&, const LargeAllocator&) { return true; }
  friend bool operator!=(const LargeAllocator&, const LargeAllocator&) { return false; }
};

template <class Value>
using Buffer = std::vector<Value, LargeAllocator<Value>>;

// A stretch of an array, for range-based loops.
template <class Value>
struct Span {
  Value* first;
  Value* last;

  Value* begin() const { return first; }
  Value* end() const { return last; }
  std::size_t size() const { return last - first; }
};

template <class Vector>
Span<typename Vector::value_type> span_of(Vector& vector) {
  return {vector.data(), vector.data() + vector.size()};
}

}  // namespace decmin
