// Minimum-cost flow, for Python.

#include "mincost/cheapest.hpp"
#include "support/arrays.hpp"

namespace decmin {
namespace {

nb::object cheapest(std::size_t nodes, Nodes tail, Nodes head, nb::handle up_, nb::handle down_, nb::handle cost_,
                    int threads, nb::handle check) {
  return with_number(cost_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nodes, tail, head);
    Argument<Number> up(up_, graph.arcs);
    Argument<Number> down(down_, graph.arcs);
    Argument<Number> cost(cost_, graph.arcs);
    auto solve = [&](auto price) {
      auto [heights, potential] = run<Number>(check, [&](Poll& poll) {
        return cheapest_circulation<Number, decltype(price)>(graph, up, down, cost, usable_threads<Number>(threads),
                                                             poll);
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

}  // namespace

void bind_mincost(nb::module_& module) { module.def("cheapest", cheapest); }

}  // namespace decmin
