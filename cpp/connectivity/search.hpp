// The state of a breadth-first search. `Digraph` takes its steps.
#pragma once

#include <cstdint>
#include <vector>

#include "support/adjacency.hpp"

namespace decmin {

// One side of a cut. The arcs that count enter `nodes` if `inward`, and leave them otherwise.
struct Side {
  std::vector<Node> nodes;
  bool inward = true;
};

// It costs only what it visits. An inward search goes against the arcs.
class Search {
 public:
  explicit Search(Node nodes) : visit_(nodes, 0), parent_(nodes) {}

  void start(Node node, bool inward) {
    ++round_;
    next_ = 0;
    side_.nodes.clear();
    side_.inward = inward;
    add(node, {node, 0});
  }

  void add(Node node, Link parent) {
    visit_[node] = round_;
    parent_[node] = parent;
    side_.nodes.push_back(node);
  }

  bool has(Node node) const { return visit_[node] == round_; }
  bool exhausted() const { return next_ == side_.nodes.size(); }
  Node front() const { return side_.nodes[next_]; }
  Node pop() { return side_.nodes[next_++]; }
  const Side& side() const { return side_; }

  // Appends the halves between a visited node and the start.
  void trace(Node node, std::vector<Half>& halves) const {
    for (; parent_[node].to != node; node = parent_[node].to) halves.push_back(parent_[node].half);
  }

 private:
  std::vector<std::uint64_t> visit_;  // equal to `round_` at the nodes of the present search
  std::vector<Link> parent_;
  std::uint64_t round_ = 0;
  std::size_t next_ = 0;
  Side side_;
};

}  // namespace decmin
