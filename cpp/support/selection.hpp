// Two passes over the pairs that wait for a shortlist. NumPy takes five times as long on the first, and would have to
// sort all rows for the second.
#pragma once

#include "support/buffer.hpp"
#include "support/numbers.hpp"
#include "support/poll.hpp"

namespace decmin {

// Each arc's cost + potential(tail) - potential(head). All three are within 2^61.
inline Buffer<std::int64_t> reduced_costs(const Graph& graph, View<std::int64_t> cost, View<std::int64_t> potential,
                                          Poll& poll) {
  Buffer<std::int64_t> reduced(graph.arcs);
  in_blocks(graph.arcs, poll, [=, out = reduced.data()](std::size_t arc) {
    out[arc] = cost[arc] + potential[graph.tail[arc]] - potential[graph.head[arc]];
  });
  return reduced;
}

// A map of 32 bits that leaves no trace of their order, and is its own inverse.
inline std::uint32_t scrambled(std::uint32_t bits) {
  constexpr std::uint32_t kFactor = 2654435769u, kInverse = 340573321u;
  static_assert(kFactor * kInverse == 1);
  bits *= kFactor;
  return (bits ^ bits >> 16) * kInverse;
}

// Chooses up to `quota[g]` of the eligible rows of group `g`, those with the least keys. Ties are spread evenly over
// the rows. Keys are below 2^31 in magnitude.
inline Buffer<Node> least_in_groups(const Node* group, View<std::int64_t> key, View<bool> eligible,
                                    View<std::int64_t> quota, Poll& poll) {
  using Entry = std::int64_t;  // a key, and below it a scrambled row
  constexpr Entry kRows = Entry(1) << 32, kVacant = INT64_MAX;

  // Each group has a heap with its worst entry on top.
  Buffer<std::size_t> first(quota.size + 1, 0);
  for (std::size_t index = 0; index < quota.size; ++index) {
    if (quota[index] < 1) throw std::invalid_argument("a quota is below 1");
    first[index + 1] = first[index] + quota[index];
  }
  Buffer<Entry> heaps(first.back(), kVacant);
  in_blocks(key.size, poll, [=, heaps = heaps.data(), first = first.data()](std::size_t row) {
    const Entry entry = key[row] * kRows + scrambled(std::uint32_t(row));
    Entry* heap = heaps + first[group[row]];
    if (!(eligible[row] & (entry < heap[0]))) return;
    const std::size_t last = first[group[row] + 1] - first[group[row]] - 1;
    std::size_t hole = 0;
    for (std::size_t child = 1; child <= last; child = 2 * hole + 1) {
      child += heap[child] < heap[std::min(child + 1, last)];
      if (heap[child] < entry) break;
      heap[hole] = heap[child];
      hole = child;
    }
    heap[hole] = entry;
  });

  Buffer<Node> rows;
  for (Entry entry : heaps) {
    if (entry != kVacant) rows.push_back(Node(scrambled(std::uint32_t(entry))));
  }
  return rows;
}

}  // namespace decmin
