// Fair loads from any start: a cheap guess first, then the exact solver on the arcs that the guess leaves in doubt.
#pragma once

#include "fair_loads.hpp"
#include "residual.hpp"
#include "warm_start.hpp"

namespace decmin {

template <class Number>
struct LoadRules {
  View<Number> lower, upper, size;
};

// Evens out neighbours, and marks the arcs that could move between similar loads. The others likely are final.
template <class Load, class Number, class Room>
void guess_by_sweeps(const Graph& graph, Rooms<Number, Room>& rooms, Buffer<Number>& load,
                     Buffer<std::uint8_t>& doubtful, Poll& poll) {
  constexpr int kSweeps = 5, kSimilar = 2;
  Buffer<Load> guess(load.begin(), load.end());
  for (int sweep = 0; sweep < kSweeps; ++sweep) even_out_neighbours(graph, rooms.data(), guess.data(), poll);
  std::copy(guess.begin(), guess.end(), load.begin());
  if constexpr (sizeof(Room) == 1) {  // with large counts, a few sweeps leave everything in doubt
    in_blocks(graph.arcs, poll, [&](std::size_t arc) {
      Load gap = guess[graph.tail[arc]] - guess[graph.head[arc]];
      doubtful[arc] = ((rooms[2 * arc] != 0) & (gap >= -kSimilar)) | ((rooms[2 * arc + 1] != 0) & (gap <= kSimilar));
    });
  }
}

// Makes `load` dec-min and returns its levels, or nothing if the bounds cannot be met.
template <class Number, class Room>
std::optional<Levels<Number>> balance(const Graph& graph, Rooms<Number, Room>& rooms, Buffer<Number>& load,
                                      LoadRules<Number> rules, int threads, Poll& poll) {
  bool all_alike = true, unsized = true, small = true;
  for (Node node = 0; node < graph.nodes; ++node) {
    all_alike &= rules.size[node] == 1;
    unsized &= rules.size[node] == 1 || rules.lower[node] == rules.upper[node];
    small &= load[node] < (1 << 29) && load[node] > -(1 << 29);
  }
  Buffer<std::uint8_t> used(graph.arcs, true);
  if (all_alike) {
    using Narrow = std::conditional_t<sizeof(Room) == 1, std::int32_t, Number>;
    small ? guess_by_sweeps<Narrow>(graph, rooms, load, used, poll)
          : guess_by_sweeps<Number>(graph, rooms, load, used, poll);
  }

  for (int attempt = 0;; ++attempt) {
    auto wanted = [&](Half half) { return used[half / 2] & rooms.movable(half); };
    RoutingState<Number, Rooms<Number, Room>> state(graph.nodes, Adjacency(graph, wanted, poll), rooms);
    if (unsized && !all_alike) even_out_through_fixed_nodes(state, load, rules.lower, rules.upper, 2, poll);
    auto levels = FairLoads(state, load, rules.lower, rules.upper, rules.size).solve(threads, poll);
    if (!all_alike || sizeof(Room) != 1 || attempt == 2) return levels;

    // An arc that was left out must not lead down a level. If one does, it comes in; the third attempt uses all arcs.
    bool proved = levels.has_value();
    if (levels) {
      in_blocks(graph.arcs, poll, [&, rank = levels->rank.data()](std::size_t arc) {
        Node drop = rank[graph.tail[arc]] - rank[graph.head[arc]];
        if (((drop > 0) & (rooms[2 * arc] != 0)) | ((drop < 0) & (rooms[2 * arc + 1] != 0)))
          used[arc] = true, proved = false;
      });
    }
    if (proved) return levels;
    if (!levels || attempt == 1) attempt = 1, used.assign(graph.arcs, true);
  }
}

}  // namespace decmin
