// The copies of each edge in its two directions, and for each node the lists of those halves that have any. A hub with
// few entering arcs is then cheap to search through against the arcs.
#pragma once

#include <cstdint>
#include <vector>

#include "support/adjacency.hpp"

namespace decmin {

using Amount = std::int64_t;

class Arcs {
 public:
  // Of edge e, `along[e]` copies point at its head and `against[e]` at its tail.
  Arcs(const Graph& graph, View<Amount> along, View<Amount> against, Poll& poll)
      : copies_(2 * graph.arcs, 0), tail_(2 * graph.arcs), first_(graph.nodes + 1, 0) {
    for (std::size_t edge = 0; edge < graph.arcs; ++edge) {
      tail_[2 * edge] = graph.tail[edge];
      tail_[2 * edge + 1] = graph.head[edge];
    }
    for (Node end : tail_) ++first_[end + 1];
    for (Node node = 0; node < graph.nodes; ++node) first_[node + 1] += first_[node];
    for (Lists& lists : lists_) lists = {Buffer<Link>(halves()), Buffer<Half>(halves()), first_};
    in_blocks(graph.arcs, poll, [&](std::size_t edge) {
      add(2 * edge, along[edge]);
      add(2 * edge + 1, against[edge]);
    });
  }

  std::size_t halves() const { return copies_.size(); }
  Amount copies(Half half) const { return copies_[half]; }

  // The arcs that enter a node, or that leave it, with their other ends. Loops are left out.
  Span<const Link> at(Node node, bool inward) const {
    const Lists& lists = lists_[inward];
    return {lists.links.data() + first_[node], lists.links.data() + lists.last[node]};
  }

  void add(Half half, Amount amount) {
    const bool was_open = copies_[half] > 0;
    copies_[half] += amount;
    const bool is_open = copies_[half] > 0;
    if (was_open == is_open || tail_[half] == tail_[half ^ 1]) return;
    for (Half inward : {0, 1}) {
      Lists& lists = lists_[inward];
      Half& last = lists.last[tail_[half ^ inward]];
      if (is_open) {
        lists.place[half] = last;
        lists.links[last++] = {tail_[half ^ inward ^ 1], half};
      } else {
        const Link moved = lists.links[--last];
        lists.place[moved.half] = lists.place[half];
        lists.links[lists.place[half]] = moved;
      }
    }
  }

 private:
  struct Lists {
    Buffer<Link> links;
    Buffer<Half> place;      // of each open half in `links`
    std::vector<Half> last;  // where each node's list ends
  };

  Buffer<Amount> copies_;
  Buffer<Node> tail_;
  std::vector<Half> first_;
  Lists lists_[2];
};

}  // namespace decmin
