// The order of units, which defines fairness with sizes.
//
// Unit k of something of size s lifts its value from (k - 1) / s to k / s. Units are ordered by k / s. Where that
// ties, the unit of the larger size comes first: it lifts from a higher value, so it harms the profile less.
#pragma once

#include <random>
#include <vector>

#include "support/numbers.hpp"

namespace decmin {

template <class Number>
struct Unit {
  Number count;
  Number size;

  // The sign of count / size - other.count / other.size.
  int compare_value(const Unit& other) const {
    if (size == other.size) return (count > other.count) - (count < other.count);
    Wide<Number> mine = Wide<Number>(count) * other.size, theirs = Wide<Number>(other.count) * size;
    return (mine > theirs) - (mine < theirs);
  }

  bool operator<(const Unit& other) const {
    int sign = compare_value(other);
    return sign < 0 || (sign == 0 && size > other.size);
  }
};

template <class Number>
struct Bounds {
  Number lower, upper;
};

// The units lower + 1 to upper of one node or arc.
template <class Number>
struct Slot {
  Number lower, upper, size;

  // Where the slot stands when it is filled below the level, and when it is filled up to and including it.
  // With `ByValue`, all units of the level's value count as being at the level.
  template <bool ByValue = false>
  Bounds<Number> around(const Unit<Number>& level) const {
    if (size == level.size) return {clamped(level.count - 1), clamped(level.count)};
    Wide<Number> scaled = Wide<Number>(level.count) * size, last = floor_div(scaled, Wide<Number>(level.size));
    if (last * level.size != scaled || (!ByValue && size > level.size)) return {clamped(last), clamped(last)};
    return {clamped(last - 1), clamped(ByValue || size > level.size ? last : last - 1)};
  }

  template <class Value>
  Number clamped(const Value& value) const {
    return value < lower ? lower : value > upper ? upper : Number(value);
  }
};

// Several equal slots.
template <class Number>
struct Slots : Slot<Number> {
  std::int64_t copies = 1;

  bool absorb(const Slot<Number>& other) {
    bool equal = this->lower == other.lower && this->upper == other.upper && this->size == other.size;
    copies += equal;
    return equal;
  }
};

// The `rank`-th unit of the slots, counting from 1. They must hold that many, and none may be empty.
// A quickselect on ranges: its pivots alternate between an even share and the middle of a random slot.
template <class Number>
Unit<Number> select_unit(std::vector<Slots<Number>>& slots, Wide<Number> rank) {
  using Sum = Wide<Number>;
  std::minstd_rand random;
  for (bool share = true;; share = !share) {
    const Slot<Number>& chosen = slots[random() % slots.size()];
    Sum guess = Sum(chosen.lower) + (chosen.upper - chosen.lower + 1) / 2;
    if (share) {
      Sum amount = rank, size = 0;
      for (const auto& slot : slots) {
        amount += Sum(slot.lower) * slot.copies;
        size += Sum(slot.size) * slot.copies;
      }
      Sum whole = floor_div(amount, size);
      guess = whole * chosen.size + ((amount - whole * size) * chosen.size + size - 1) / size;
    }
    Unit<Number> pivot{std::max(chosen.clamped(guess), Number(chosen.lower + 1)), chosen.size};

    Sum below = 0, through = 0;
    for (const auto& slot : slots) {
      auto [lower, upper] = slot.around(pivot);
      below += Sum(lower - slot.lower) * slot.copies;
      through += Sum(upper - slot.lower) * slot.copies;
    }
    if (below < rank && rank <= through) return pivot;
    bool higher = rank > through;
    if (higher) rank -= through;
    std::size_t kept = 0;
    for (Slots<Number> slot : slots) {
      auto [lower, upper] = slot.around(pivot);
      if (higher) {
        slot.lower = upper;
      } else {
        slot.upper = lower;
      }
      if (slot.lower < slot.upper) slots[kept++] = slot;
    }
    slots.resize(kept);
  }
}

}  // namespace decmin
