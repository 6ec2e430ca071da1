// An orientation in which each node's in-degree and out-degree differ by at most 1. Few of its cuts are lopsided.
#pragma once

#include <vector>

#include "support/adjacency.hpp"

namespace decmin {

// Whether each edge points at its head. Trails start at the nodes of odd degree while there are any.
inline std::vector<std::uint8_t> along_trails(const Graph& graph, Poll& poll) {
  Adjacency links(graph, [](Half) { return true; }, poll);
  std::vector<std::uint8_t> along(graph.arcs, 1);
  std::vector<std::uint8_t> used(graph.arcs, 0);
  std::vector<std::size_t> next(graph.nodes, 0);  // the first link of each node that may be unused
  std::vector<std::size_t> left(graph.nodes);     // its unused edges
  for (Node node = 0; node < graph.nodes; ++node) left[node] = links[node].size();
  for (bool odd_only : {true, false}) {
    for (Node start = 0; start < graph.nodes; ++start) {
      if (odd_only && left[start] % 2 == 0) continue;
      for (Node node = start; left[node] > 0; poll.tick(1)) {
        Link link = links[node].first[next[node]++];
        if (std::exchange(used[link.half / 2], 1)) continue;
        along[link.half / 2] = link.half % 2 == 0;
        --left[node];
        --left[link.to];
        node = link.to;
      }
    }
  }
  return along;
}

}  // namespace decmin
