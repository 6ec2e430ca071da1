// Minimum-cost flow, for Python.

#include "mincost/cheapest.hpp"
#include "support/arrays.hpp"

namespace decmin {
namespace {

nb::object simplex(Nodes tail, Nodes head, nb::handle up_, nb::handle down_, nb::handle cost_, nb::handle excess_,
                   nb::handle potential_, std::size_t patience, int threads, nb::handle check) {
  using Number = std::int64_t;
  Graph graph = make_graph(nb::len(excess_), tail, head);
  Argument<Number> up(up_, graph.arcs), down(down_, graph.arcs), cost(cost_, graph.arcs);
  Argument<Number> excess(excess_, graph.nodes);
  SimplexStart start{excess};
  std::optional<Argument<Number>> potential;
  if (!potential_.is_none()) start.potential = potential.emplace(potential_, graph.nodes);
  auto flow = run<Number>(
      check, [&](Poll& poll) { return cheapest_by_simplex({graph, up, down, cost}, start, patience, threads, poll); });
  if (!flow) return nb::none();
  return nb::make_tuple(to_python(std::move(flow->heights)), to_python(std::move(flow->potential)));
}

nb::object cost_scaling(std::size_t nodes, Nodes tail, Nodes head, nb::handle up_, nb::handle down_, nb::handle cost_,
                        int threads, nb::handle check) {
  return with_number(cost_, [&](auto zero) -> nb::object {
    using Number = decltype(zero);
    Graph graph = make_graph(nodes, tail, head);
    Argument<Number> up(up_, graph.arcs);
    Argument<Number> down(down_, graph.arcs);
    Argument<Number> cost(cost_, graph.arcs);
    auto solve = [&](auto price) {
      auto [heights, potential] = run<Number>(check, [&](Poll& poll) {
        return cheapest_by_scaling<Number, decltype(price)>({graph, up, down, cost}, usable_threads<Number>(threads),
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

void bind_mincost(nb::module_& module) {
  const nb::arg plain;
  module.def("simplex", simplex, plain, plain, plain, plain, plain, plain, nb::arg().none(), plain, plain, plain);
  module.def("cost_scaling", cost_scaling);
}

}  // namespace decmin
