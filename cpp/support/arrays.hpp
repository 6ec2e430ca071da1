// NumPy arrays in and out of the kernel, and the way back into Python for polling.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <memory>
#include <optional>
#include <vector>

#include "support/buffer.hpp"
#include "support/numbers.hpp"
#include "support/poll.hpp"
#include "support/python_int.hpp"

namespace decmin {

namespace nb = nanobind;

template <class Value>
using Flat = nb::ndarray<const Value, nb::ndim<1>, nb::device::cpu>;
using Nodes = nb::ndarray<const Node, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// An argument of a known length: a flat array, or for PythonInt a list.
template <class Value>
class Argument {
 public:
  Argument(nb::handle source, std::size_t length) {
    if constexpr (std::is_same_v<Value, PythonInt>) {
      for (nb::handle item : source) items_.emplace_back(nb::int_(item));
      view_ = {items_.data(), items_.size(), 1};
    } else {
      array_ = nb::cast<Flat<Value>>(source, false);
      view_ = {array_->data(), array_->size(), array_->stride(0)};
    }
    if (view_.size != length) throw std::invalid_argument("an array has the wrong length");
  }

  operator View<Value>() const { return view_; }

  Buffer<Value> copy() const {
    Buffer<Value> values(view_.size);
    for (std::size_t index = 0; index < view_.size; ++index) values[index] = view_[index];
    return values;
  }

 private:
  std::optional<Flat<std::conditional_t<std::is_same_v<Value, PythonInt>, bool, Value>>> array_;
  std::vector<Value> items_;
  View<Value> view_;
};

inline void check_nodes(const Nodes& nodes, std::size_t count) {
  std::uint32_t largest = 0;
  const Node* data = nodes.data();
  for (std::size_t index = 0, size = nodes.size(); index < size; ++index) {
    largest = std::max(largest, std::uint32_t(data[index]));
  }
  if (nodes.size() > 0 && largest >= count) throw std::invalid_argument("a node is out of range");
}

inline Graph make_graph(std::size_t nodes, const Nodes& tail, const Nodes& head) {
  if (tail.size() != head.size()) throw std::invalid_argument("an array has the wrong length");
  if (nodes >= INT32_MAX || tail.size() >= INT32_MAX) throw std::length_error("the network is too large");
  check_nodes(tail, nodes);
  check_nodes(head, nodes);
  return {Node(nodes), tail.size(), tail.data(), head.data()};
}

// A NumPy array that takes over the memory, or a list for numbers that NumPy has no type for.
template <class Value, class Allocator>
nb::object to_python(std::vector<Value, Allocator>&& values) {
  if constexpr (std::is_same_v<Value, PythonInt> || std::is_same_v<Value, Int128>) {
    nb::list list;
    for (const Value& value : values) {
      if constexpr (std::is_same_v<Value, PythonInt>) {
        list.append(value.object());
      } else {
        list.append((nb::int_(std::int64_t(value >> 64)) << nb::int_(64)) + nb::int_(std::uint64_t(value)));
      }
    }
    return list;
  } else {
    using Vector = std::vector<Value, Allocator>;
    auto owned = std::make_unique<Vector>(std::move(values));
    nb::capsule owner(owned.get(), [](void* vector) noexcept { delete static_cast<Vector*>(vector); });
    Vector& vector = *owned.release();
    return nb::ndarray<nb::numpy, Value, nb::ndim<1>>(vector.data(), {vector.size()}, owner).cast();
  }
}

// Calls `body` with a zero of the number type that `sample` holds.
template <class Body>
nb::object with_number(nb::handle sample, Body body) {
  return nb::isinstance<nb::list>(sample) ? body(PythonInt()) : body(std::int64_t());
}

// Python's integers need the GIL, so they get one thread.
template <class Number>
int usable_threads(int threads) {
  return std::is_trivial_v<Number> ? threads : 1;
}

// Runs `work(poll)`, without the GIL unless its numbers are Python's. Polling handles signals and calls `check(done)`.
template <class Number, class Work>
auto run(nb::handle check, Work work) {
  Poll poll([check](double done) {
    nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    if (done < 0) {
      check();
    } else {
      check(done);
    }
  });
  std::optional<nb::gil_scoped_release> released;
  if (!std::is_same_v<Number, PythonInt>) released.emplace();
  return work(poll);
}

}  // namespace decmin
