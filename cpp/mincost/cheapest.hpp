// Minimum-cost flow, part by part, in two ways. The network simplex is several times as fast on most inputs. Cost
// scaling takes numbers of any size, and its time is polynomial.
#pragma once

#include <atomic>
#include <optional>

#include "mincost/cost_scaling.hpp"
#include "mincost/parts.hpp"
#include "mincost/simplex_part.hpp"

namespace decmin {

template <class Number, class Price>
struct CheapestFlow {
  Buffer<Number> heights;  // each arc's new room to fall
  // An arc can rise only if cost + potential(tail) - potential(head) >= 0, and fall only if that is <= 0.
  Buffer<Price> potential;
};

// The arcs as they stand, except that loops are at their cheapest.
template <class Number, class Price>
CheapestFlow<Number, Price> with_cheapest_loops(const CostedNetwork<Number>& network, Poll& poll) {
  const Graph& graph = network.graph;
  CheapestFlow<Number, Price> flow{Buffer<Number>(graph.arcs), Buffer<Price>(graph.nodes, Price(0))};
  in_blocks(graph.arcs, poll, [&](std::size_t arc) {
    flow.heights[arc] = network.down[arc];
    if (graph.tail[arc] != graph.head[arc]) return;
    if (network.cost[arc] < 0) flow.heights[arc] += network.up[arc];
    if (network.cost[arc] > 0) flow.heights[arc] = 0;
  });
  return flow;
}

// Changes the flow by a cheapest circulation.
template <class Number, class Price>
CheapestFlow<Number, Price> cheapest_by_scaling(const CostedNetwork<Number>& network, int threads, Poll& poll) {
  auto flow = with_cheapest_loops<Number, Price>(network, poll);
  Parts parts(network.graph, [&](std::size_t arc) { return network.can_move(arc); }, poll);
  parts.for_each(threads, poll, [&](const Part& part, Poll& own) {
    Buffer<CostedArc<Number>> arcs;
    arcs.reserve(part.arcs.size());
    for (Half arc : part.arcs) {
      const Node tail = parts.place(part, network.graph.tail[arc]), head = parts.place(part, network.graph.head[arc]);
      arcs.push_back({tail, head, network.up[arc], network.down[arc], network.cost[arc]});
      own.tick(1);
    }
    const Node hub = Node(part.nodes.size());
    const Buffer<Price> potential = CostScaling<Number, Price>(hub + 1, arcs, own).solve();
    for (std::size_t index = 0; index < arcs.size(); ++index) flow.heights[part.arcs.first[index]] = arcs[index].down;
    for (Node node = 0; node < hub; ++node) flow.potential[part.nodes.first[node]] = potential[node] - potential[hub];
  });
  return flow;
}

// Changes the flow at the least cost so that no excess is left. Returns nothing if that cannot be
// done, if the numbers are too large, if a part is lopsided, or if it takes more than `patience` steps for each of its
// arcs.
inline std::optional<CheapestFlow<std::int64_t, std::int64_t>> cheapest_by_simplex(
    const CostedNetwork<std::int64_t>& network, const SimplexStart& start, std::size_t patience, int threads,
    Poll& poll) {
  auto flow = with_cheapest_loops<std::int64_t, std::int64_t>(network, poll);
  Parts parts(network.graph, [&](std::size_t arc) { return network.can_move(arc); }, poll);
  const View<std::int64_t> excess = start.excess;
  std::atomic<bool> failed{false};
  std::atomic<Node> unbalanced{0};  // the nodes that no part has dealt with yet
  for (Node node = 0; node < network.graph.nodes - 1; ++node) unbalanced += excess[node] != 0;
  parts.for_each(threads, poll, [&](const Part& part, Poll& own) {
    if (failed) return;
    if (!SimplexPart(network, start, parts, part, own).solve(patience, flow.heights, flow.potential)) failed = true;
    unbalanced -= Node(std::count_if(part.nodes.first, part.nodes.last, [&](Node node) { return excess[node] != 0; }));
  });
  if (failed || unbalanced > 0) return std::nullopt;
  return flow;
}

}  // namespace decmin
