// Maximum flow from the nodes with an excess to the nodes with a deficit, within one piece of a residual graph.
//
// Each phase labels nodes by their distance from the side with less to offer, and then augments from the other side
// down those labels. Whole paths disturb only the flow that has to change, which keeps a good start good. If the
// paths keep running over the same arcs, push-relabel takes over, since it moves many of them at once.
#pragma once

#include <limits>
#include <vector>

#include "adjacency.hpp"
#include "residual.hpp"

namespace decmin {

// What the routers of all threads share. They work on disjoint pieces with no links between them.
template <class Number, class Room>
struct RoutingState {
  static constexpr Node kUnreached = std::numeric_limits<Node>::max();

  RoutingState(const Graph& graph, Rooms<Number, Room>& residual, Poll& poll)
      : rooms(residual),
        links(graph, [&](Half half) { return residual.movable(half); }, poll),
        excess(graph.nodes),
        label(graph.nodes, kUnreached),
        cursor(graph.nodes) {}

  struct Cursor {
    Half next;   // the first link that may still lead down
    Node spare;  // while augmenting, the relabelings left; in push-relabel, the next node of the same bucket
  };

  Rooms<Number, Room>& rooms;
  Adjacency links;
  Buffer<Number> excess;  // negative for a deficit
  Buffer<Node> label;     // kUnreached between calls
  Buffer<Cursor> cursor;
};

template <class Number, class Room>
class Router {
 public:
  Router(RoutingState<Number, Room>& state, Poll& poll) : state_(state), poll_(poll) {}

  // Routes all it can. Returns whether both an excess and a deficit are left: then `closed_set` separates them.
  // No node's excess or deficit grows on the side that has more in total.
  bool route(Span<Node> piece) {
    Wide<Number> balance = 0;
    for (Node node : piece) balance += state_.excess[node];
    face(balance <= 0, piece);
    for (path_budget_ = 0; path_budget_ >= 0;) {
      path_budget_ += kPathBudget * std::int64_t(search(true));
      if (targets_.empty()) return finish(!roots_.empty());
      for (Node target : targets_) augment_from(target);
      forget_labels();
    }
    face(!forward_, piece);
    for (search(false); !targets_.empty(); search(false)) {
      push_relabel(Node(piece.size()));
      forget_labels();
    }
    Wide<Number> left = 0;
    for (Node root : roots_) left += state_.excess[root];
    return finish(left != balance);
  }

  // Either all that the leftover excess reaches, or all that reaches the leftover deficit.
  const std::vector<Node>& closed_set() const { return reached_; }
  bool closed_set_has_excess() const { return forward_; }

 private:
  static constexpr Node kUnreached = RoutingState<Number, Room>::kUnreached;
  static constexpr Node kRelabelings = 2;        // for each node in a phase
  static constexpr std::int64_t kPathBudget = 2;  // steps along paths for each step of search

  // Roots offer something and targets want it. Going forward, that is flow; going backward, it is room for flow.
  bool offers(Node node) const { return forward_ ? state_.excess[node] > 0 : state_.excess[node] < 0; }
  Number want(Node node) const { return forward_ ? -state_.excess[node] : state_.excess[node]; }
  void satisfy(Node node, const Number& amount) { state_.excess[node] += forward_ ? amount : -amount; }
  Half outward(Half half) const { return half ^ !forward_; }
  Half inward(Half half) const { return half ^ forward_; }

  void face(bool forward, Span<Node> piece) {
    forward_ = forward;
    roots_.clear();
    for (Node node : piece) {
      if (offers(node)) roots_.push_back(node);
    }
  }

  bool finish(bool stuck) {
    forget_labels();
    return stuck;
  }

  void forget_labels() {
    for (Node node : reached_) state_.label[node] = kUnreached;
  }

  // Breadth first from the roots. With `early`, it ends once the targets found want much more than is on offer.
  std::size_t search(bool early) {
    roots_.erase(std::remove_if(roots_.begin(), roots_.end(), [&](Node node) { return !offers(node); }), roots_.end());
    reached_ = roots_;
    targets_.clear();
    Wide<Number> unmatched = 0;
    for (Node root : roots_) {
      state_.label[root] = 0;
      state_.cursor[root] = {0, kRelabelings};
      unmatched -= Wide<Number>(want(root)) * 4;
    }
    std::size_t work = 0;
    for (std::size_t next = 0; next < reached_.size(); ++next) {
      if (early && unmatched <= 0 && targets_.size() >= roots_.size()) break;
      Node node = reached_[next], distance = state_.label[node] + 1;
      auto links = state_.links[node];
      for (Link link : links) {
        if (state_.label[link.to] != kUnreached || state_.rooms[outward(link.half)] == 0) continue;
        state_.label[link.to] = distance;
        state_.cursor[link.to] = {0, kRelabelings};
        reached_.push_back(link.to);
        if (Number wanted = want(link.to); wanted > 0) {
          targets_.push_back(link.to);
          unmatched -= wanted;
        }
      }
      work += links.size() + 1;
      poll_.tick(links.size() + 1);
    }
    return work;
  }

  // The node's next link to a lower label, or null.
  const Link* descent(Node node) {
    auto links = state_.links[node];
    Node label = state_.label[node];
    Half& next = state_.cursor[node].next;
    for (const Link* link = links.first + next; link != links.last; ++link) {
      if (state_.label[link->to] < label && state_.rooms[inward(link->half)] != 0) {
        next = Half(link - links.first);
        return link;
      }
    }
    poll_.tick(links.size() + 1);
    return nullptr;
  }

  void relabel(Node node) {
    auto links = state_.links[node];
    Node lowest = kUnreached;
    for (const Link& link : links) {
      if (state_.label[link.to] < lowest && state_.rooms[inward(link.half)] != 0) {
        lowest = state_.label[link.to];
        state_.cursor[node].next = Half(&link - links.first);
      }
    }
    state_.label[node] = lowest == kUnreached ? kUnreached : lowest + 1;
  }

  void augment_from(Node target) {
    path_.clear();
    while (state_.label[target] != kUnreached && want(target) > 0 && path_budget_ >= 0) {
      Node node = path_.empty() ? target : path_.back().to;
      if (offers(node)) {
        Number amount = std::min<Number>(want(target), -want(node));
        for (Link link : path_) amount = std::min<Number>(amount, state_.rooms[inward(link.half)]);
        satisfy(target, amount), satisfy(node, -amount);
        std::size_t usable = path_.size();
        for (std::size_t step = path_.size(); step-- > 0;) {
          state_.rooms.push(inward(path_[step].half), amount);
          if (state_.rooms[inward(path_[step].half)] == 0) usable = step;
        }
        path_budget_ -= std::int64_t(path_.size());
        poll_.tick(path_.size());
        path_.resize(usable);
      } else if (const Link* link = descent(node)) {
        path_.push_back(*link);
      } else {
        if (state_.cursor[node].spare-- > 0) {
          relabel(node);
        } else {
          state_.label[node] = kUnreached;
        }
        if (!path_.empty()) path_.pop_back();
      }
    }
  }

  // Highest label first, until the labels are worth computing anew.
  void push_relabel(Node piece_size) {
    bucket_.assign(piece_size, -1);
    Node top = 0;
    auto activate = [&](Node node) {
      state_.cursor[node].spare = std::exchange(bucket_[state_.label[node]], node);
      top = std::max(top, state_.label[node]);
    };
    for (Node target : targets_) activate(target);
    for (std::size_t relabelings = 0; top >= 0 && relabelings <= reached_.size();) {
      Node node = bucket_[top];
      if (node < 0) {
        --top;
        continue;
      }
      bucket_[top] = state_.cursor[node].spare;
      while (want(node) > 0 && state_.label[node] < piece_size) {
        if (const Link* link = descent(node)) {
          Number amount = std::min<Number>(want(node), state_.rooms[inward(link->half)]);
          bool idle = want(link->to) <= 0;
          state_.rooms.push(inward(link->half), amount);
          satisfy(node, amount), satisfy(link->to, -amount);
          guarded(state_.excess[link->to]);
          if (idle && want(link->to) > 0 && state_.label[link->to] < piece_size) activate(link->to);
          poll_.tick(1);
        } else {
          relabel(node);
          ++relabelings;
        }
      }
    }
  }

  RoutingState<Number, Room>& state_;
  Poll& poll_;
  bool forward_ = true;
  std::int64_t path_budget_ = 0;
  std::vector<Node> roots_, targets_, reached_, bucket_;
  std::vector<Link> path_;
};

}  // namespace decmin
