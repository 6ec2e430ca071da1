// A cheap guess at fair loads. It only saves work: the exact solver accepts any start.
#pragma once

#include "residual.hpp"

namespace decmin {

// Sweeps over the arcs, and lets each even out the loads of its two ends.
template <class Number, class Room>
void even_out_neighbours(const Graph& graph, Rooms<Number, Room>& rooms, Buffer<Number>& load, int sweeps, Poll& poll) {
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    in_blocks(graph.arcs, poll, [&](std::size_t arc) {
      Number &tail = load[graph.tail[arc]], &head = load[graph.head[arc]];
      Half half = Half(2 * arc);
      Number gap = tail - head;
      Number amount = std::max<Number>(std::min<Number>(gap - gap / 2, rooms[half]), -Number(rooms[half + 1]));
      rooms.push(half, amount);
      tail -= amount, head += amount;
    });
  }
}

}  // namespace decmin
