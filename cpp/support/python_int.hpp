// Python's integers as a number type, for inputs that outgrow 64 bits. The GIL must be held throughout.
#pragma once

#include <nanobind/nanobind.h>

#include <cstdint>
#include <utility>

namespace decmin {

class PythonInt {
 public:
  PythonInt(std::int64_t value = 0) : PythonInt(adopt(PyLong_FromLongLong(value))) {}
  explicit PythonInt(nanobind::object value) : value_(std::move(value)) {}

  const nanobind::object& object() const { return value_; }
  explicit operator std::int64_t() const { return nanobind::cast<std::int64_t>(value_); }

  PythonInt operator-() const { return adopt(PyNumber_Negative(ptr())); }
  PythonInt& operator+=(const PythonInt& other) { return *this = *this + other; }
  PythonInt& operator-=(const PythonInt& other) { return *this = *this - other; }

  friend PythonInt operator+(const PythonInt& a, const PythonInt& b) { return adopt(PyNumber_Add(a.ptr(), b.ptr())); }
  friend PythonInt operator-(const PythonInt& a, const PythonInt& b) {
    return adopt(PyNumber_Subtract(a.ptr(), b.ptr()));
  }
  friend PythonInt operator*(const PythonInt& a, const PythonInt& b) {
    return adopt(PyNumber_Multiply(a.ptr(), b.ptr()));
  }
  // Rounds down, where C++ rounds toward zero. Use floor_div if the dividend may be negative.
  friend PythonInt operator/(const PythonInt& a, const PythonInt& b) {
    return adopt(PyNumber_FloorDivide(a.ptr(), b.ptr()));
  }

  friend bool operator==(const PythonInt& a, const PythonInt& b) { return a.compare(b, Py_EQ); }
  friend bool operator!=(const PythonInt& a, const PythonInt& b) { return a.compare(b, Py_NE); }
  friend bool operator<(const PythonInt& a, const PythonInt& b) { return a.compare(b, Py_LT); }
  friend bool operator>(const PythonInt& a, const PythonInt& b) { return a.compare(b, Py_GT); }
  friend bool operator<=(const PythonInt& a, const PythonInt& b) { return a.compare(b, Py_LE); }
  friend bool operator>=(const PythonInt& a, const PythonInt& b) { return a.compare(b, Py_GE); }

 private:
  static PythonInt adopt(PyObject* result) {
    if (!result) throw nanobind::python_error();
    return PythonInt(nanobind::steal(result));
  }

  PyObject* ptr() const { return value_.ptr(); }

  bool compare(const PythonInt& other, int operation) const {
    int outcome = PyObject_RichCompareBool(ptr(), other.ptr(), operation);
    if (outcome < 0) throw nanobind::python_error();
    return outcome;
  }

  nanobind::object value_;
};

}  // namespace decmin
