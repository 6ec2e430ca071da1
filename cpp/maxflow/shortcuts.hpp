// Short paths through hubs, found depth first.
//
// A breadth-first search scans all of a hub's links, although nearly any of them would do. If each of many rounds has a
// few units to pass through the same hubs, that is quadratic. Here each visit goes on from where the last one stopped.
#pragma once

#include <vector>

#include "maxflow/routing_state.hpp"

namespace decmin {

template <class Number, class Residual>
class Shortcuts {
 public:
  Shortcuts(RoutingState<Number, Residual>& state, Poll& poll)
      : state_(state), poll_(poll), turn_(state.excess.size()) {}

  // Moves as much of the root's excess or deficit as it finds ways for in `budget` links. Returns whether that is any.
  bool route(Node root, std::size_t budget) {
    const Number before = state_.excess[root];
    pulling_ = before < 0;
    budget_ = budget;
    while (state_.excess[root] != 0 && find_path(root)) {
      Number& own = state_.excess[root];
      Number& other = state_.excess[path_[length_ - 1].to];
      Number amount = pulling_ ? std::min<Number>(-own, other) : std::min<Number>(own, -other);
      for (Link link : path()) amount = std::min<Number>(amount, state_.rooms[link.half ^ pulling_]);
      for (Link link : path()) state_.rooms.push(link.half ^ pulling_, amount);
      own -= pulling_ ? -amount : amount;
      other += pulling_ ? -amount : amount;
    }
    return state_.excess[root] != before;
  }

 private:
  static constexpr int kLongest = 4;  // links in a path

  Span<Link> path() { return {path_, path_ + length_}; }

  bool find_path(Node root) {
    length_ = 0;
    return extend(root, root);
  }

  // Goes on from the node, in at most kLongest nested calls, and returns whether it has found the other kind of node.
  bool extend(Node root, Node node) {
    if (pulling_ ? state_.excess[node] > 0 : state_.excess[node] < 0) return true;
    if (length_ == kLongest) return false;
    const Span<Link> links = state_.all_links()[node];
    for (std::size_t left = links.size(); left > 0 && budget_ > 0; --left) {
      --budget_;
      poll_.tick(1);
      const Link link = links.first[turn_[node]++ % links.size()];
      auto is_visited = [&](Link step) { return step.to == link.to; };
      if (link.to == root || std::any_of(path_, path_ + length_, is_visited)) continue;
      if (!state_.rooms.is_open(link.half ^ pulling_)) continue;
      path_[length_++] = link;
      if (extend(root, link.to)) return true;
      --length_;
    }
    return false;
  }

  RoutingState<Number, Residual>& state_;
  Poll& poll_;
  std::vector<Half> turn_;
  Link path_[kLongest];
  int length_ = 0;
  std::size_t budget_ = 0;
  bool pulling_ = false;  // whether the root has a deficit, so that the search goes against the arcs
};

}  // namespace decmin
