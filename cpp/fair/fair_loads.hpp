// Dec-min loads on nodes, by divide and conquer on levels (Frank and Murota, "Decreasing minimization on
// base-polyhedra: relation between discrete and continuous cases", Section 5).
//
// A piece takes the level at which its total would be spread evenly, and routes load from the nodes above it to the
// nodes below it. If something is left on both sides, the cut between them is tight in every optimum, and the two sides
// go on alone. Otherwise the piece is finished. Bounds need no step of their own: a start may violate them.
//
// The proof is one level for each node. Load can move only to a node of the same or a higher level, and each node
// holds all its units below its level and none above it. Nodes of size 0 do not count toward fairness: all their
// units lie at the bottom level, below every other.
#pragma once

#include <atomic>
#include <numeric>
#include <optional>

#include "fair/units.hpp"
#include "support/buffer.hpp"
#include "support/work_stack.hpp"

namespace decmin {

template <class Number>
struct Levels {
  Buffer<Node> rank;                // 0 for the bottom level, and otherwise 1 + a place in `units`
  std::vector<Unit<Number>> units;  // increasing
};

// `Router` is a maximum flow within a piece, on its kind of residual graph.
template <class Number, class Router>
class FairLoads {
 public:
  FairLoads(typename Router::State& state, Buffer<Number>& load, View<Number> lower, View<Number> upper,
            View<Number> size)
      : state_(state), load_(load), lower_(lower), upper_(upper), size_(size), order_(load.size()) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  // Moves flow until the loads are dec-min. Returns nothing if their bounds cannot be met.
  std::optional<Levels<Number>> solve(int threads, Poll& poll) {
    if (!order_.empty()) pieces_.push({0, Node(order_.size())});
    pieces_.run(threads, poll, [&](Poll& own) {
      return [this, &own, router = Router(state_, own)](Piece piece) mutable {
        if (!infeasible_) finish_or_split(piece, router, own);
      };
    });
    if (infeasible_) return std::nullopt;
    return ranked_levels();
  }

 private:
  using Level = std::optional<Unit<Number>>;  // empty for the bottom level

  struct Piece {  // a stretch of order_; lower levels come first
    Node first, last;
  };

  Span<Node> nodes_of(Piece piece) { return {order_.data() + piece.first, order_.data() + piece.last}; }

  Bounds<Number> allowed(Node node, const Level& level) const {
    const Number& lower = lower_[node];
    const Number& upper = upper_[node];
    if (size_[node] == 0) return {level ? upper : lower, upper};
    return level ? Slot<Number>{lower, upper, size_[node]}.around(*level) : Bounds<Number>{lower, lower};
  }

  // The level of the last unit when the nodes' total fills their units in order. Fails if the total does not fit.
  bool find_even_level(Span<Node> nodes, Level& level) const {
    Wide<Number> spare = 0;
    Wide<Number> bottom = 0;
    Wide<Number> above = 0;
    std::vector<Slots<Number>> slots;
    for (Node node : nodes) {
      spare += load_[node] - lower_[node];
      if (lower_[node] == upper_[node]) continue;
      if (size_[node] == 0) {
        bottom += upper_[node] - lower_[node];
        continue;
      }
      above += upper_[node] - lower_[node];
      Slot<Number> slot{lower_[node], upper_[node], size_[node]};
      if (slots.empty() || !slots.back().absorb(slot)) slots.push_back({slot});
    }
    if (spare < 0 || spare > bottom + above) return false;
    if (spare > bottom) level = select_unit(slots, spare - bottom);
    return true;
  }

  void finish_or_split(Piece piece, Router& router, Poll& poll) {
    Span<Node> nodes = nodes_of(piece);
    poll.tick(nodes.size());
    poll.done = double(finished_nodes_) / double(order_.size());
    Level level;
    if (!find_even_level(nodes, level)) {
      infeasible_ = true;
      return;
    }
    for (bool from_above : {true, false}) {
      bool violated = false;
      for (Node node : nodes) {
        auto [lower, upper] = allowed(node, level);
        state_.excess[node] = load_[node] - (from_above ? upper : lower);
        load_[node] = from_above ? upper : lower;
        violated |= from_above ? state_.excess[node] > 0 : state_.excess[node] < 0;
      }
      const bool stuck = violated && router.route(nodes);
      for (Node node : nodes) load_[node] += state_.excess[node];
      if (stuck) return split(piece, router);
    }
    finished_nodes_ += Node(nodes.size());
    std::lock_guard lock(finished_mutex_);
    finished_.emplace_back(piece, level);
  }

  void split(Piece piece, const Router& router) {
    Span<Node> nodes = nodes_of(piece);
    Buffer<Node> highs(nodes.size());
    Node* high = nodes.first;
    Node* last = highs.data();
    for (Node node : nodes) {  // a stable partition without a branch
      const bool is_high = router.is_high(node);
      *high = node;
      *last = node;
      high += !is_high;
      last += is_high;
    }
    std::copy(highs.data(), last, high);
    Node middle = Node(high - order_.data());
    state_.make_piece({nodes.first, high});
    state_.make_piece({high, nodes.last});
    pieces_.push({piece.first, middle});
    pieces_.push({middle, piece.last});
  }

  // A piece whose loads fit a range of levels reports the lowest, so it is raised to those of the pieces before it.
  Levels<Number> ranked_levels() {
    std::sort(finished_.begin(), finished_.end(), [](auto& a, auto& b) { return a.first.first < b.first.first; });
    Levels<Number> levels{Buffer<Node>(order_.size()), {}};
    for (const auto& [piece, level] : finished_) {
      if (level && (levels.units.empty() || levels.units.back() < *level)) levels.units.push_back(*level);
      for (Node node : nodes_of(piece)) levels.rank[node] = Node(levels.units.size());
    }
    return levels;
  }

  typename Router::State& state_;
  Buffer<Number>& load_;
  View<Number> lower_, upper_, size_;
  Buffer<Node> order_;
  WorkStack<Piece> pieces_;
  std::atomic<bool> infeasible_{false};
  std::atomic<Node> finished_nodes_{0};
  std::mutex finished_mutex_;
  std::vector<std::pair<Piece, Level>> finished_;
};

}  // namespace decmin
