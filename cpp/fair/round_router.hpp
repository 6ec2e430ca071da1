// Routes the excess of one round of a dec-min flow at the least cost, and raises the level if that is too low.
//
// Mostly a few units have a short way to go, and they take one cheapest path after another. Three things keep that from
// being quadratic. The roots come in random order, so that those which still wait stop each other's searches. A long
// search waits for the shorter ones, which may hold just what it is looking for. And when the work gets far beyond the
// network's size, a maximum flow moves all that it can. If its cut has room, at most one unit for each arc is left.
#pragma once

#include <numeric>
#include <random>
#include <vector>

#include "fair/cheapest_path.hpp"
#include "maxflow/residual.hpp"
#include "maxflow/router.hpp"

namespace decmin {

template <class Number>
class RoundRouter {
 public:
  RoundRouter(const Graph& graph, ArcsAtLevel<Number>& arcs, RoundPotential<Number>& potential, Poll& poll)
      : graph_(graph),
        arcs_(arcs),
        potential_(potential),
        poll_(poll),
        excess_(graph.nodes, Number(0)),
        is_root_(graph.nodes),
        paths_(arcs, potential, excess_, poll) {}

  void add_excess(Node node, const Number& amount) {
    excess_[node] = guarded<Number>(excess_[node] + amount);
    if (is_root_[node]) return;
    is_root_[node] = true;
    roots_.push_back(node);
  }

  // Leaves no excess, or else sets the potential's `higher_level`.
  void route() {
    drop_served();
    std::size_t budget = kFirstBudget * roots_.size();
    while (!serve_roots(budget) && !potential_.higher_level) {
      route_in_bulk();
      budget = SIZE_MAX;
    }
  }

 private:
  static constexpr std::size_t kFirstBudget = 64;  // links for a search, times the number of roots
  static constexpr std::size_t kScans = 100;       // of the whole network, after which single paths are too slow
  static constexpr std::size_t kPushes = 4;        // the same for pushes on every arc

  // Returns whether all are served. It gives up if that is too slow, or if the level is too low.
  bool serve_roots(std::size_t budget) {
    if (potential_.higher_level) return false;
    shuffle_roots();
    paths_.aim_at(roots_);
    while (!roots_.empty()) {
      const std::optional<Node> last = serve_in_turn(budget);
      if (potential_.higher_level || (last && is_slow())) return false;
      drop_served();
      if (last) {
        put_first([&](Node node) { return (excess_[node] > 0) != (excess_[*last] > 0); });
      } else {
        budget = std::max(4 * budget, paths_.scanned());
      }
    }
    return true;
  }

  // Passes over the roots whose takers are too far. Returns the root at which it stops for any other reason.
  std::optional<Node> serve_in_turn(std::size_t budget) {
    for (Node root : roots_) {
      while (excess_[root] != 0) {
        if (is_slow()) return root;
        const Outcome outcome = paths_.serve(root, budget);
        if (outcome == Outcome::kTooFar) break;
        if (outcome != Outcome::kMoved) return root;
      }
    }
    return std::nullopt;
  }

  bool is_slow() const {
    const std::size_t size = graph_.arcs + graph_.nodes;
    return paths_.scanned() > kScans * size || paths_.pushed() > kPushes * size;
  }

  // Hubs go last, since a search from one is long, and the others' searches mostly end there.
  void shuffle_roots() {
    for (std::size_t count = roots_.size(); count > 1; --count) std::swap(roots_[count - 1], roots_[random_() % count]);
    put_first([&](Node node) { return !arcs_.links().of(node).is_hub(); });
  }

  template <class Test>
  void put_first(Test test) {
    if (!std::is_partitioned(roots_.begin(), roots_.end(), test))
      std::stable_partition(roots_.begin(), roots_.end(), test);
  }

  void drop_served() {
    for (Node node : roots_) is_root_[node] = excess_[node] != 0;
    roots_.erase(std::remove_if(roots_.begin(), roots_.end(), [&](Node node) { return !is_root_[node]; }),
                 roots_.end());
  }

  // A maximum flow on a copy of the arcs' rooms.
  void route_in_bulk() {
    using Copy = Rooms<Number, Number>;
    Buffer<Number> up(graph_.arcs), down(graph_.arcs);
    in_blocks(graph_.arcs, poll_, [&](std::size_t e) {
      up[e] = arcs_.room(Half(2 * e));
      down[e] = arcs_.room(Half(2 * e + 1));
    });
    Copy rooms({up.data(), up.size()}, {down.data(), down.size()}, poll_);
    auto is_movable = [&](Half half) { return rooms.movable(half); };
    RoutingState<Number, Copy> state(graph_.nodes, Adjacency(graph_, is_movable, poll_), rooms);
    Router router(state, poll_);
    roots_.resize(graph_.nodes);
    std::iota(roots_.begin(), roots_.end(), 0);
    state.excess.swap(excess_);
    const bool is_stuck = router.route(span_of(roots_));
    state.excess.swap(excess_);
    in_blocks(graph_.arcs, poll_, [&](std::size_t e) { arcs_.add_flow(Half(e), rooms[Half(2 * e + 1)] - down[e]); });
    drop_served();
    if (is_stuck) check_cut([&](Node node) { return router.is_high(node); });
  }

  template <class IsInside>
  void check_cut(IsInside is_inside) {
    Wide<Number> excess = 0;
    std::vector<Half> cut;
    for (Node node = 0; node < graph_.nodes; ++node) {
      if (!is_inside(node)) continue;
      excess += excess_[node];
      for (const GatedLink& link : arcs_.links().at(arcs_.links().of(node))) {
        if (!is_inside(link.to)) cut.push_back(link.half);
      }
    }
    potential_.spare_room(cut, excess);
  }

  Graph graph_;
  ArcsAtLevel<Number>& arcs_;
  RoundPotential<Number>& potential_;
  Poll& poll_;
  Buffer<Number> excess_;    // negative for a deficit
  std::vector<Node> roots_;  // the nodes that may have an excess or a deficit
  std::vector<bool> is_root_;
  CheapestPath<Number> paths_;
  std::minstd_rand random_;
};

}  // namespace decmin
