// A residual graph: how much more each half of each arc can carry.
//
// `Room` is the type of those amounts. One byte is enough for most graphs and assignments, and keeps them in cache.
#pragma once

#include "support/buffer.hpp"
#include "support/numbers.hpp"
#include "support/poll.hpp"

namespace decmin {

template <class Number, class Room>
class Rooms {
 public:
  // Arc e may rise by up[e] and fall by down[e].
  Rooms(View<Number> up, View<Number> down, Poll& poll) : room_(2 * up.size) {
    Room* room = room_.data();
    in_blocks(up.size, poll, [=](std::size_t arc) {
      room[2 * arc] = Room(up[arc]);
      room[2 * arc + 1] = Room(down[arc]);
    });
  }

  const Room& operator[](Half half) const { return room_[half]; }
  bool is_open(Half half) const { return room_[half] != 0; }
  Room* data() { return room_.data(); }
  bool movable(Half half) const { return (room_[half] != 0) | (room_[half ^ 1] != 0); }

  void push(Half half, const Number& amount) {
    room_[half] -= Room(amount);
    room_[half ^ 1] += Room(amount);
  }

  // How far each arc stands above its lower bound.
  Buffer<Number> heights() const {
    Buffer<Number> height(room_.size() / 2);
    for (std::size_t arc = 0; arc < height.size(); ++arc) height[arc] = room_[2 * arc + 1];
    return height;
  }

 private:
  Buffer<Room> room_;
};

// Calls `body` on the narrowest Rooms that fit, and returns the arcs' heights afterwards.
template <class Number, class Body>
Buffer<Number> with_rooms(View<Number> up, View<Number> down, Poll& poll, Body body) {
  auto solve = [&](auto rooms) {
    body(rooms);
    return rooms.heights();
  };
  if constexpr (std::is_same_v<Number, std::int64_t>) {
    const bool all_alike = up.stride == 0 && down.stride == 0;
    const std::size_t distinct = all_alike ? std::min<std::size_t>(up.size, 1) : up.size;
    if (all_in_blocks(distinct, poll, [=](std::size_t arc) { return up[arc] + down[arc] <= UINT8_MAX; })) {
      return solve(Rooms<Number, std::uint8_t>(up, down, poll));
    }
  }
  return solve(Rooms<Number, Number>(up, down, poll));
}

}  // namespace decmin
