// Robbins' theorem, with a liking for the directions that the arcs have. A depth-first search points its tree away from
// the start, and turns another arc only where a subtree would have no way out.
#pragma once

#include <algorithm>
#include <vector>

#include "support/adjacency.hpp"

namespace decmin {

// 1 for each arc to reverse. The digraph is then strongly connected, if any orientation of it is.
inline std::vector<std::uint8_t> find_reversals(const Graph& graph, Poll& poll) {
  // An edge from a subtree up to some depth. `half` is the direction in which it would lead out.
  struct Exit {
    Node depth;
    Half half;
  };
  struct Visit {
    Node node;
    Half entry;
    Span<Link> unseen;
    Node reached;  // the least depth that an arc from the subtree leads to
    Exit highest;  // whichever way it points
  };

  std::vector<std::uint8_t> reversed(graph.arcs, 0);
  if (graph.nodes == 0) return reversed;
  Adjacency links(graph, [](Half) { return true; }, poll);
  std::vector<Node> depth(graph.nodes, -1);
  std::vector<Visit> path;
  auto visit = [&](Node node, Half entry) {
    depth[node] = Node(path.size());
    const Span<Link> own = links[node];
    std::partition(own.begin(), own.end(), [](Link link) { return link.half % 2 == 0; });  // the leaving arcs first
    path.push_back({node, entry, own, depth[node], {depth[node], 0}});
  };
  for (visit(0, 0); path.size() > 1 || path[0].unseen.size() > 0; poll.tick(1)) {
    Visit& top = path.back();
    if (top.unseen.size() > 0) {
      const Link link = *top.unseen.first++;
      if (depth[link.to] < 0) {
        reversed[link.half / 2] = link.half % 2;
        visit(link.to, link.half);
      } else if (link.half != (top.entry ^ 1)) {
        if (link.half % 2 == 0) top.reached = std::min(top.reached, depth[link.to]);
        if (depth[link.to] < top.highest.depth) top.highest = {depth[link.to], link.half};
      }
      continue;
    }
    Visit done = top;
    path.pop_back();
    if (done.reached == depth[done.node] && done.highest.depth < done.reached) {
      reversed[done.highest.half / 2] = 1;
      done.reached = done.highest.depth;
    }
    Visit& parent = path.back();
    parent.reached = std::min(parent.reached, done.reached);
    if (done.highest.depth < parent.highest.depth) parent.highest = done.highest;
  }
  return reversed;
}

}  // namespace decmin
