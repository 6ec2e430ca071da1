// Push-relabel (Goldberg and Tarjan) within one piece, for inputs where augmenting paths are quadratic.
//
// It works in waves from the highest label down, so surpluses merge on their way. A relabeled node waits for the next
// wave, so that one stuck region cannot hold up the others.
#pragma once

#include <queue>
#include <vector>

#include "maxflow/routing_state.hpp"

namespace decmin {

// Moves whichever of excess and deficit is less in total, the surplus, toward the other.
template <class Number, class Residual>
class PushRelabel {
 public:
  PushRelabel(RoutingState<Number, Residual>& state, Span<Node> piece, Poll& poll)
      : state_(state), piece_(piece), poll_(poll), far_(Node(piece.size()) + 1) {
    Wide<Number> balance = 0;
    for (Node node : piece) balance += state.excess[node];
    pulling_ = balance > 0;
  }

  // The sign of the side that is more in total.
  Node larger_side() const { return pulling_ ? 1 : -1; }

  // Returns whether some surplus is stuck. Then the nodes that the larger side reaches have its sign as their label,
  // and all others 0.
  bool route() {
    measure();
    while (!waiting_.empty()) {
      relabelings_ = 0;
      while (!waiting_.empty() && relabelings_ <= reached_.size() / 2) run_wave();
      measure();
    }
    for (Node node : piece_) state_.label[node] = state_.label[node] < far_ ? larger_side() : 0;
    return std::any_of(piece_.begin(), piece_.end(), [&](Node node) { return surplus(node) > 0; });
  }

 private:
  static constexpr std::size_t kLookahead = 8;

  Number surplus(Node node) const { return pulling_ ? -state_.excess[node] : state_.excess[node]; }
  Half onward(Link link) const { return link.half ^ pulling_; }

  // Labels each node with 1 + its distance to the larger side, or far_.
  void measure() {
    reached_.clear();
    waiting_.clear();
    for (Node node : piece_) {
      state_.label[node] = surplus(node) < 0 ? 1 : far_;
      state_.branch[node].next = 0;
      if (surplus(node) < 0) reached_.push_back(node);
    }
    for (std::size_t index = 0; index < reached_.size(); ++index) {
      auto links = state_.links_of(reached_[index]);
      for (Link link : links) {
        if (state_.label[link.to] != far_ || !state_.rooms.is_open(onward(link) ^ 1)) continue;
        state_.label[link.to] = state_.label[reached_[index]] + 1;
        reached_.push_back(link.to);
        if (surplus(link.to) > 0) waiting_.push_back(link.to);
      }
      poll_.tick(links.size() + 1);
    }
  }

  void run_wave() {
    for (Node node : waiting_) wave_.emplace(state_.label[node], node);
    waiting_.clear();
    while (!wave_.empty()) {
      const Node node = wave_.top().second;
      wave_.pop();
      discharge(node);
    }
  }

  bool leads_down(Node node, Link link) const {
    return state_.label[link.to] < state_.label[node] && state_.rooms.is_open(onward(link));
  }

  void push(Node node, Link link) {
    Number amount = std::min<Number>(surplus(node), state_.rooms[onward(link)]);
    bool idle = surplus(link.to) <= 0;
    state_.rooms.push(onward(link), amount);
    state_.excess[node] -= pulling_ ? -amount : amount;
    state_.excess[link.to] += pulling_ ? -amount : amount;
    guarded<Number>(state_.excess[link.to]);
    if (idle && surplus(link.to) > 0) wave_.emplace(state_.label[link.to], link.to);
  }

  void discharge(Node node) {
    auto links = state_.links_of(node);
    Half& next = state_.branch[node].next;
    // Narrow arcs go first. A surplus that ran past them would have to come back for each of them in turn.
    for (Link link : Span<Link>{links.first + next, links.first + std::min(links.size(), next + kLookahead)}) {
      if (leads_down(node, link) && state_.rooms[onward(link)] < surplus(node)) push(node, link);
    }
    for (; next < links.size(); ++next) {
      poll_.tick(1);
      if (leads_down(node, links.first[next])) push(node, links.first[next]);
      if (surplus(node) == 0) return;
    }
    Node lowest = far_ - 1;
    for (Link link : links) {
      if (state_.rooms.is_open(onward(link))) lowest = std::min(lowest, state_.label[link.to]);
    }
    state_.label[node] = lowest + 1;
    state_.branch[node].next = 0;
    ++relabelings_;
    if (lowest + 1 < far_) waiting_.push_back(node);
  }

  RoutingState<Number, Residual>& state_;
  Span<Node> piece_;
  Poll& poll_;
  Node far_;
  bool pulling_;
  std::size_t relabelings_ = 0;
  std::vector<Node> reached_, waiting_;
  std::priority_queue<std::pair<Node, Node>> wave_;  // a label and a node
};

}  // namespace decmin
