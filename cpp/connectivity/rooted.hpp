// A digraph that is to keep `outward` arc-disjoint paths from its root to each terminal, and `inward` paths back.
//
// So a set that splits the terminals needs `inward` entering arcs if it holds the root, and `outward` if not. The
// second number is at least the first. A set with no arc to spare is tight.
#pragma once

#include <random>

#include "connectivity/digraph.hpp"

namespace decmin {

// A seeded order, which makes each search for the nearest earlier node short on average.
inline void scatter(std::vector<Node>& nodes) {
  std::mt19937 random(1);
  for (std::size_t count = nodes.size(); count > 1; --count) std::swap(nodes[count - 1], nodes[random() % count]);
}

struct Rooted {
  Digraph graph;
  Node root;
  Amount outward, inward;

  // How much in-degree, up to `limit`, one terminal can pass to another. The first paths in the graph's log do so.
  // If it is none, the graph's `cut` is a tight set with the giver and without the taker, or the rest of the nodes.
  Amount capacity(Node giver, Node taker, Amount limit, Poll& poll) {
    if (is_enclosed(giver, taker, true, poll) || is_enclosed(taker, giver, false, poll)) return 0;
    Amount moved = graph.push(taker, giver, limit, poll);
    if (moved == 0) return 0;
    Amount lacking = outward - graph.push(taker, giver, outward, poll);
    auto at_root = [&](Node node) { return node == root ? Digraph::kPlenty : 0; };
    lacking -= graph.pull(at_root, giver, std::min(lacking, outward - inward), poll);
    return moved - lacking;
  }

  // Whether a small tight set keeps a terminal from its partner, which may be far away.
  bool is_enclosed(Node node, Node partner, bool giver, Poll& poll) {
    Amount across = graph.enclose(node, giver, outward, poll);
    auto holds = [&](Node other) { return std::count(graph.cut.nodes.begin(), graph.cut.nodes.end(), other) > 0; };
    return across <= outward && !holds(partner) && across == (holds(root) == giver ? inward : outward);
  }

  // For each node, a number of new arcs from the root that together give every terminal its `outward` paths.
  // A terminal that has them is as good a source as the root.
  std::vector<Amount> missing(std::vector<Node> terminals, Poll& poll) {
    std::vector<Amount> lack(graph.nodes, 0);
    std::vector<Amount> supply(graph.nodes, 0);
    supply[root] = Digraph::kPlenty;
    scatter(terminals);
    for (Node node : terminals) {
      lack[node] = outward - graph.pull([&](Node source) { return supply[source]; }, node, outward, poll);
      graph.keep(0);
      supply[node] = Digraph::kPlenty;
    }
    return lack;
  }
};

}  // namespace decmin
