// Minimum-cost circulation, part by part. The last node is a hub; the parts that meet only there are independent, since
// all that one sends to the hub must come back to it. Each is renumbered breadth first, which keeps its work in cache.
#pragma once

#include <vector>

#include "mincost/cost_scaling.hpp"
#include "support/adjacency.hpp"
#include "support/work_stack.hpp"

namespace decmin {

template <class Number, class Price>
struct Circulation {
  Buffer<Number> heights;  // each arc's new room to fall
  Buffer<Price>
      potential;  // an arc can rise only if cost + potential(tail) - potential(head) >= 0, and fall only if <= 0
};

template <class Number, class Price>
Circulation<Number, Price> cheapest_circulation(const Graph& graph, View<Number> up, View<Number> down,
                                                View<Number> cost, int threads, Poll& poll) {
  Circulation<Number, Price> result{Buffer<Number>(graph.arcs), Buffer<Price>(graph.nodes, Price(0))};
  for (std::size_t e = 0; e < graph.arcs; ++e) {
    bool loop = graph.tail[e] == graph.head[e];
    result.heights[e] = !loop || cost[e] == 0 ? down[e] : cost[e] < 0 ? up[e] + down[e] : Number(0);
  }

  const Node hub = graph.nodes - 1;
  Adjacency links(graph, [&](Half half) { return up[half / 2] != 0 || down[half / 2] != 0; }, poll);
  Buffer<Node> order(graph.nodes), place(graph.nodes, -1);
  WorkStack<Span<Node>> parts;
  for (Node root = 0, *last = order.data(); root < hub; ++root) {
    if (place[root] >= 0 || links[root].size() == 0) continue;
    Node* first = last;
    place[*last++ = root] = 0;
    for (Node* next = first; next != last; ++next) {
      for (Link link : links[*next]) {
        if (link.to != hub && place[link.to] < 0) {
          place[link.to] = Node(last - first);
          *last++ = link.to;
        }
      }
      poll.tick(links[*next].size());
    }
    parts.push({first, last});
  }

  parts.run(threads, poll, [&](Poll& own) {
    return [&](Span<Node> nodes) {
      const Node own_hub = Node(nodes.size());
      auto local = [&](Node node) { return node == hub ? own_hub : place[node]; };
      Buffer<Half> numbers;
      Buffer<CostedArc<Number>> arcs;
      std::size_t most = 0;  // an arc has two links in the part, unless it meets the hub
      for (Node node : nodes) most += links[node].size() / 2 + 2;
      numbers.reserve(most);
      arcs.reserve(most);
      for (Node node : nodes) {
        for (Link link : links[node]) {
          if (Half e = link.half / 2; link.half % 2 == 0 || link.to == hub) {
            numbers.push_back(e);
            arcs.push_back({local(graph.tail[e]), local(graph.head[e]), up[e], down[e], cost[e]});
          }
        }
        own.tick(links[node].size());
      }
      Buffer<Price> potential = CostScaling<Number, Price>(own_hub + 1, arcs, own).solve();
      for (std::size_t index = 0; index < arcs.size(); ++index) result.heights[numbers[index]] = arcs[index].down;
      for (Node node : nodes) result.potential[node] = potential[place[node]] - potential[own_hub];
    };
  });
  return result;
}

}  // namespace decmin
