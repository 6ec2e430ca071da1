// What the routers of all threads share. Each works on its own piece of the graph.
#pragma once

#include <atomic>
#include <vector>

#include "support/adjacency.hpp"

namespace decmin {

// `Residual` has `is_open(half)`, its room as `[half]`, and `push(half, amount)`.
template <class Number, class Residual>
class RoutingState {
 public:
  struct Branch {
    Link parent;
    Half next;  // the first of the node's links that may still lead to a parent
  };

  RoutingState(Node nodes, Adjacency links, Residual& residual)
      : dense(links.size() > 8 * std::size_t(nodes)),
        rooms(residual),
        excess(nodes),
        label(nodes),
        branch(nodes),
        links_(std::move(links)),
        piece_(nodes) {}

  // The node's links within its piece. Those that leave it are dropped when they are first needed.
  Span<Link> links_of(Node node) {
    if (Node piece = piece_of(node); links_.tag(node) != piece) {
      links_.tag(node) = piece;
      links_.filter(node, [&](Link link) { return piece_of(link.to) == piece; });
    }
    return links_[node];
  }

  Adjacency& all_links() { return links_; }

  // Threads read the pieces of each other's nodes, but only to learn that those are not their own.
  Node piece_of(Node node) const { return piece_[node].load(std::memory_order_relaxed); }

  void make_piece(Span<Node> nodes) {
    Node piece = ++pieces_;
    for (Node node : nodes) piece_[node].store(piece, std::memory_order_relaxed);
  }

  const bool dense;
  Residual& rooms;
  Buffer<Number> excess;  // negative for a deficit
  Buffer<Node> label;
  Buffer<Branch> branch;

 private:
  Adjacency links_;  // each list is tagged with the piece that it was last cut down to
  std::vector<std::atomic<Node>> piece_;
  std::atomic<Node> pieces_{0};
};

}  // namespace decmin
