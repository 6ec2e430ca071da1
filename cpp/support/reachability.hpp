// Strong components and small closed sets. Both follow the links of an Adjacency as they are listed.
#pragma once

#include <vector>

#include "support/adjacency.hpp"

namespace decmin {

// Tarjan's algorithm. Components are numbered from 0, and every link leads to the same or a lower number.
inline Buffer<Node> strong_components(Node nodes, Adjacency& links, Poll& poll) {
  struct Frame {
    Node node, order;
    const Link* next;
  };
  constexpr Node kNone = -1;
  Buffer<Node> component(nodes, kNone), low(nodes, kNone);
  std::vector<Node> waiting;
  std::vector<Frame> frames;
  Node visited = 0, components = 0;
  auto enter = [&](Node node) {
    low[node] = visited++;
    frames.push_back({node, low[node], links[node].first});
    waiting.push_back(node);
  };
  for (Node root = 0; root < nodes; ++root) {
    if (low[root] == kNone) enter(root);
    while (!frames.empty()) {
      poll.tick(1);
      auto& [node, order, next] = frames.back();
      if (next == links[node].last) {
        if (low[node] == order) {
          while (component[node] == kNone) {
            component[waiting.back()] = components;
            waiting.pop_back();
          }
          ++components;
        }
        frames.pop_back();
      } else if (low[next->to] == kNone) {
        enter(next->to);
      } else {
        if (component[next->to] == kNone) low[node] = std::min(low[node], low[next->to]);
        ++next;
      }
    }
  }
  return component;
}

// All that one of the seeds reaches, for a seed that reaches little. Searches are cut off at a limit that doubles,
// and each limit gets a budget linear in `work`, so the set is within twice the smallest unless the seeds are many.
inline std::vector<Node> small_closure(Node nodes, Adjacency& links, View<Node> seeds, std::size_t work, Poll& poll) {
  std::vector<std::size_t> seen(nodes, 0);
  std::vector<Node> reached;
  std::size_t stamp = 0;
  for (std::size_t limit = 1; seeds.size > 0; limit *= 2) {
    std::size_t spent = 0;
    for (std::size_t seed = 0; seed < seeds.size && spent <= work; ++seed) {
      reached = {seeds[seed]};
      seen[seeds[seed]] = ++stamp;
      for (std::size_t next = 0; next < reached.size() && reached.size() <= limit; ++next) {
        for (Link link : links[reached[next]]) {
          if (std::exchange(seen[link.to], stamp) != stamp) reached.push_back(link.to);
        }
        spent += links[reached[next]].size();
        poll.tick(links[reached[next]].size() + 1);
      }
      if (reached.size() <= limit) return reached;
    }
  }
  return {};
}

}  // namespace decmin
