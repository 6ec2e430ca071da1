// Fair loads from any start: a cheap guess first, then the exact solver on the arcs that the guess leaves in doubt.
#pragma once

#include "fair/fair_loads.hpp"
#include "fair/warm_start.hpp"
#include "maxflow/bit_router.hpp"
#include "maxflow/router.hpp"

namespace decmin {

template <class Number>
struct LoadRules {
  View<Number> lower, upper, size;
};

template <class Number, class Room>
class Balance {
 public:
  Balance(const Graph& graph, Rooms<Number, Room>& rooms, Buffer<Number>& load, LoadRules<Number> rules, int threads,
          Poll& poll)
      : graph_(graph), rooms_(rooms), load_(load), rules_(rules), threads_(threads), poll_(poll), used_(graph) {}

  // Makes the loads dec-min and returns their levels, or nothing if their bounds cannot be met.
  std::optional<Levels<Number>> solve() {
    if constexpr (sizeof(Room) == 1) {
      if (auto bits = BitGraph<Number>::of(graph_, rooms_.data(), poll_)) {
        auto levels = solve_with<BitRouter<Number>>(*bits);
        bits->store(graph_, rooms_.data(), threads_, poll_);
        return levels;
      }
    }
    bool all_alike = true, unsized = true;
    for (Node node = 0; node < graph_.nodes; ++node) {
      all_alike &= rules_.size[node] == 1;
      unsized &= rules_.size[node] == 1 || rules_.lower[node] == rules_.upper[node];
    }
    if (all_alike) even_out_neighbours(graph_, rooms_, load_, poll_);
    if constexpr (sizeof(Room) == 1) {  // with large counts, the guess leaves everything in doubt
      if (auto levels = all_alike ? solve_on_doubtful_arcs() : std::nullopt) return levels;
    }
    used_.add([&](Half arc) { return Ways{rooms_.movable(2 * arc), rooms_.movable(2 * arc)}; }, threads_, poll_);
    return unsized && !all_alike ? solve_as_assignment() : solve_on_used_arcs();
  }

 private:
  using ListRouter = Router<Number, Rooms<Number, Room>>;

  template <class Router>
  std::optional<Levels<Number>> solve_with(typename Router::State& state) {
    return FairLoads<Number, Router>(state, load_, rules_.lower, rules_.upper, rules_.size).solve(threads_, poll_);
  }

  std::optional<Levels<Number>> solve_on_used_arcs() {
    typename ListRouter::State state(graph_.nodes, Adjacency(used_, threads_, poll_), rooms_);
    return solve_with<ListRouter>(state);
  }

  // Tasks with topics make deep searches, which are a third faster on nodes in breadth-first order.
  std::optional<Levels<Number>> solve_as_assignment() {
    Adjacency links(used_, threads_, poll_);
    const Buffer<Node> order = links.renumber(poll_);
    auto in_order = [&](const auto& values) {
      Buffer<Number> ordered(order.size());
      for (Node node = 0; node < graph_.nodes; ++node) ordered[node] = values[order[node]];
      return ordered;
    };
    Buffer<Number> load = in_order(load_);
    const Buffer<Number> lower = in_order(rules_.lower), upper = in_order(rules_.upper), size = in_order(rules_.size);

    typename ListRouter::State state(graph_.nodes, std::move(links), rooms_);
    even_out_through_fixed_nodes(state, load, view_of(lower), view_of(upper), poll_);
    auto levels = FairLoads<Number, ListRouter>(state, load, view_of(lower), view_of(upper), view_of(size))
                      .solve(threads_, poll_);
    if (!levels) return std::nullopt;
    const Buffer<Node> rank = levels->rank;
    for (Node node = 0; node < graph_.nodes; ++node) {
      load_[order[node]] = load[node];
      levels->rank[order[node]] = rank[node];
    }
    return levels;
  }

  static View<Number> view_of(const Buffer<Number>& values) { return {values.data(), values.size()}; }

  // Only the arcs that could move between similar loads are in doubt, and the guess is roughest at high loads. The
  // answer stands if no other arc leads down a level. Those that do come in for a second attempt.
  std::optional<Levels<Number>> solve_on_doubtful_arcs() {
    if (const auto loads = above_least(load_)) {
      use_arcs(*loads, [](int from, int to) { return to <= from + 2 + from / 12; });
    } else {
      return std::nullopt;
    }
    for (int attempt = 0; attempt < 2; ++attempt) {
      auto levels = solve_on_used_arcs();
      const auto ranks = levels ? above_least(levels->rank) : std::nullopt;
      if (!ranks) break;
      if (!use_arcs(*ranks, [](int from, int to) { return to < from; })) return levels;
    }
    return std::nullopt;
  }

  // Uses the arcs with an open half whose ends' heights pass the test, and returns whether there are any.
  template <class Test>
  bool use_arcs(const Buffer<std::uint16_t>& heights, Test test) {
    auto ways = [test, height = heights.data(), graph = graph_, room = rooms_.data()](std::size_t arc) {
      const int tail = height[graph.tail[arc]], head = height[graph.head[arc]];
      const bool passes = (test(tail, head) & (room[2 * arc] != 0)) | (test(head, tail) & (room[2 * arc + 1] != 0));
      return Ways{passes, passes};
    };
    return used_.add(ways, threads_, poll_);
  }

  Graph graph_;
  Rooms<Number, Room>& rooms_;
  Buffer<Number>& load_;
  LoadRules<Number> rules_;
  int threads_;
  Poll& poll_;
  HalfSet used_;
};

template <class Number, class Room>
std::optional<Levels<Number>> balance(const Graph& graph, Rooms<Number, Room>& rooms, Buffer<Number>& load,
                                      LoadRules<Number> rules, int threads, Poll& poll) {
  return Balance<Number, Room>(graph, rooms, load, rules, threads, poll).solve();
}

}  // namespace decmin
