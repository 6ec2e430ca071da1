// The module decmin._kernel; _kernel.pyi describes it. Each routine takes int64 arrays or lists of Python integers.

#include <numeric>

#include "fair/balance.hpp"
#include "fair/fair_arcs.hpp"
#include "mincost/cheapest.hpp"
#include "support/arrays.hpp"
#include "support/labels.hpp"
#include "support/reachability.hpp"

namespace decmin {
namespace {

// Calls `body` with a zero of the number type that `sample` holds.
template <class Body>
nb::object with_number(nb::handle sample, Body body) {
  return nb::isinstance<nb::list>(sample) ? body(PythonInt()) : body(std::int64_t());
}

// Python's integers need the GIL, so they get one thread.
template <class Number>
int usable(int threads) {
  return std::is_trivial_v<Number> ? threads : 1;
}

// Calls `body` on the narrowest Rooms that fit, and returns the arcs' heights afterwards.
template <class Number, class Body>
Buffer<Number> with_rooms(View<Number> up, View<Number> down, Poll& poll, Body body) {
  auto solve = [&](auto rooms) {
    body(rooms);
    return rooms.heights();
  };
  if constexpr (std::is_same_v<Number, std::int64_t>) {
    std::size_t arc = 0, distinct = up.stride == 0 && down.stride == 0 ? std::min<std::size_t>(up.size, 1) : up.size;
    while (arc < distinct && up[arc] + down[arc] <= UINT8_MAX) ++arc;
    if (arc == distinct) return solve(Rooms<Number, std::uint8_t>(up, down, poll));
  }
  return solve(Rooms<Number, Number>(up, down, poll));
}

template <class Number>
nb::tuple units_to_python(const std::vector<Unit<Number>>& units) {
  std::vector<Number> counts, sizes;
  for (const auto& unit : units) counts.push_back(unit.count), sizes.push_back(unit.size);
  return nb::make_tuple(to_python(std::move(counts)), to_python(std::move(sizes)));
}

nb::object route(Nodes tail, Nodes head, nb::handle up_, nb::handle down_, nb::handle excess_, nb::handle check) {
  return with_number(excess_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nb::len(excess_), tail, head);
    Argument<Number> up(up_, graph.arcs), down(down_, graph.arcs);
    Buffer<Number> excess = Argument<Number>(excess_, graph.nodes).copy();
    std::optional<Buffer<std::uint8_t>> high;
    auto heights = run<Number>(check, [&](Poll& poll) {
      return with_rooms<Number>(up, down, poll, [&](auto& rooms) {
        RoutingState<Number, std::decay_t<decltype(rooms)>> state(
            graph.nodes, Adjacency(graph, [&](Half half) { return rooms.movable(half); }, poll), rooms);
        Router router(state, poll);
        Buffer<Node> all(graph.nodes);
        std::iota(all.begin(), all.end(), 0);
        state.excess.swap(excess);
        if (router.route(span_of(all))) {
          high.emplace(graph.nodes);
          for (Node node : all) (*high)[node] = router.is_high(node);
        }
        state.excess.swap(excess);
      });
    });
    return nb::make_tuple(to_python(std::move(heights)), to_python(std::move(excess)),
                          high ? to_python(std::move(*high)) : nb::none());
  });
}

nb::object fair_loads(Nodes tail, Nodes head, nb::handle up_, nb::handle down_, nb::handle load_, nb::handle lower_,
                      nb::handle upper_, nb::handle size_, int threads, nb::handle check) {
  return with_number(load_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nb::len(load_), tail, head);
    Argument<Number> up(up_, graph.arcs), down(down_, graph.arcs);
    Argument<Number> lower(lower_, graph.nodes), upper(upper_, graph.nodes), size(size_, graph.nodes);
    Buffer<Number> load = Argument<Number>(load_, graph.nodes).copy();
    std::optional<Levels<Number>> levels;
    auto heights = run<Number>(check, [&](Poll& poll) {
      return with_rooms<Number>(up, down, poll, [&](auto& rooms) {
        levels = balance(graph, rooms, load, {lower, upper, size}, usable<Number>(threads), poll);
      });
    });
    if (!levels) return nb::none();
    return nb::make_tuple(to_python(std::move(heights)), to_python(std::move(load)), to_python(std::move(levels->rank)),
                          units_to_python(levels->units));
  });
}

nb::object fair_arcs(std::size_t nodes, Nodes tail, Nodes head, nb::handle lower_, nb::handle upper_, nb::handle flow_,
                     nb::handle size_, bool sized, nb::handle check) {
  return with_number(flow_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nodes, tail, head);
    Argument<Number> lower(lower_, graph.arcs), upper(upper_, graph.arcs);
    Argument<Number> flow(flow_, graph.arcs), size(size_, graph.arcs);
    auto rounds = run<Number>(
        check, [&](Poll& poll) { return FairArcs<Number>(graph, lower, upper, flow, size, sized, poll).solve(); });
    return nb::make_tuple(to_python(std::move(rounds.flow)), units_to_python(rounds.levels),
                          to_python(std::move(rounds.round)), to_python(std::move(rounds.node)),
                          to_python(std::move(rounds.value)));
  });
}

nb::object cheapest(std::size_t nodes, Nodes tail, Nodes head, nb::handle up_, nb::handle down_, nb::handle cost_,
                    int threads, nb::handle check) {
  return with_number(cost_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nodes, tail, head);
    Argument<Number> up(up_, graph.arcs), down(down_, graph.arcs), cost(cost_, graph.arcs);
    auto solve = [&](auto price) {
      auto [heights, potential] = run<Number>(check, [&](Poll& poll) {
        return cheapest_circulation<Number, decltype(price)>(graph, up, down, cost, usable<Number>(threads), poll);
      });
      return nb::make_tuple(to_python(std::move(heights)), to_python(std::move(potential)));
    };
    try {
      return solve(zero);
    } catch (const Overflow&) {
      return solve(Wide<Number>());
    }
  });
}

// Calls `body` on the graph of the halves that are open.
template <class Body>
nb::object on_open_halves(const Graph& graph, nb::handle up_, nb::handle down_, nb::handle check, Body body) {
  Argument<bool> up(up_, graph.arcs), down(down_, graph.arcs);
  View<bool> open[2] = {up, down};
  return to_python(run<Node>(check, [&](Poll& poll) {
    Adjacency links(graph, [&](Half half) { return open[half & 1][half / 2]; }, poll);
    return body(links, poll);
  }));
}

nb::object components(std::size_t nodes, Nodes tail, Nodes head, nb::handle up, nb::handle down, nb::handle check) {
  return on_open_halves(make_graph(nodes, tail, head), up, down, check,
                        [&](Adjacency& links, Poll& poll) { return strong_components(Node(nodes), links, poll); });
}

nb::object closure(std::size_t nodes, Nodes tail, Nodes head, nb::handle up, nb::handle down, Nodes seeds,
                   nb::handle check) {
  check_nodes(seeds, nodes);
  return on_open_halves(make_graph(nodes, tail, head), up, down, check, [&](Adjacency& links, Poll& poll) {
    return small_closure(Node(nodes), links, {seeds.data(), seeds.size()}, 2 * tail.size() + 100000, poll);
  });
}

nb::object labels(nb::list columns_, std::size_t span, nb::handle check) {
  std::vector<View<std::int64_t>> columns;  // the list keeps their arrays alive
  for (nb::handle column : columns_) columns.push_back(Argument<std::int64_t>(column, nb::len(column)));
  Numbering found = run<Node>(check, [&](Poll& poll) { return number_labels(columns, span, poll); });
  nb::list codes;
  for (Buffer<Node>& column : found.codes) codes.append(to_python(std::move(column)));
  return nb::make_tuple(to_python(std::move(found.labels)), codes);
}

bool distinct(Nodes left, Nodes right, std::size_t lefts, std::size_t rights, nb::handle check) {
  if (left.size() != right.size()) throw std::invalid_argument("an array has the wrong length");
  check_nodes(left, lefts), check_nodes(right, rights);
  return run<Node>(
      check, [&](Poll& poll) { return rows_differ(left.data(), right.data(), left.size(), lefts, rights, poll); });
}

}  // namespace
}  // namespace decmin

NB_MODULE(_kernel, module) {
  module.def("route", decmin::route);
  module.def("fair_loads", decmin::fair_loads);
  module.def("fair_arcs", decmin::fair_arcs);
  module.def("cheapest", decmin::cheapest);
  module.def("components", decmin::components);
  module.def("closure", decmin::closure);
  module.def("number_labels", decmin::labels);
  module.def("rows_differ", decmin::distinct);
}
