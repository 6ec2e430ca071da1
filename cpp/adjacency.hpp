// Each node's arcs, in both directions. A link names its arc by number, so links can be dropped or reordered freely.
#pragma once

#include "buffer.hpp"
#include "numbers.hpp"
#include "poll.hpp"

namespace decmin {

struct Link {
  Node to;
  Half half;
};

class Adjacency {
 public:
  // Lists the halves for which `wanted(half)` holds. Loops are left out: they never move anything.
  template <class Wanted>
  Adjacency(const Graph& graph, Wanted wanted, Poll& poll) : range_(graph.nodes, Range{0, 0}) {
    for_each_half(graph, wanted, poll, [&](Node from, Link) { ++range_[from].last; });
    Half total = 0;
    for (Range& range : range_) total += std::exchange(range, Range{total, total}).last;
    links_.resize(total);
    for_each_half(graph, wanted, poll, [&](Node from, Link link) { links_[range_[from].last++] = link; });
  }

  Span<Link> operator[](Node node) { return {links_.data() + range_[node].first, links_.data() + range_[node].last}; }

  template <class Keep>
  void filter(Node node, Keep keep) {
    Half kept = range_[node].first;
    for (Link link : (*this)[node]) {
      links_[kept] = link;
      kept += keep(link);
    }
    range_[node].last = kept;
  }

 private:
  struct Range {
    Half first, last;
  };

  template <class Wanted, class Visit>
  static void for_each_half(const Graph& graph, Wanted wanted, Poll& poll, Visit visit) {
    in_blocks(graph.arcs, poll, [&](std::size_t arc) {
      Node tail = graph.tail[arc], head = graph.head[arc];
      if (tail == head) return;
      if (wanted(Half(2 * arc))) visit(tail, Link{head, Half(2 * arc)});
      if (wanted(Half(2 * arc + 1))) visit(head, Link{tail, Half(2 * arc + 1)});
    });
  }

  Buffer<Range> range_;
  Buffer<Link> links_;
};

}  // namespace decmin
